package restricted

import (
	"math"
	"os"
	"strconv"
)

func Env(name string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return d
}

var (
	pQuantile    = Env("Q", .9)
	pOmegaTarget = Env("OT", 1)
	pOmegaSmooth = Env("OS", .5)
	pBackMargin  = Env("BM", 4)
	pCand        = Env("CAND", .3)
	pEnter       = Env("ENTER", 100)
	pAdd         = Env("ADD", 1)
	pKeep        = Env("KEEP", 2)
	pKeepDual    = Env("KD", 1)
	pKeepRef     = Env("KR", 1)
	pLen         = Env("LEN", 200)
	pGrow        = Env("GROW", 8)
	pOmega0      = Env("O0", .01)
	pMargin0     = Env("M0", .03)
	pAlpha       = Env("ALPHA", 0)
	pEps         = Env("EPS", .1)
	pZ           = Env("Z", 0)
	pP           = Env("P", 0)
	Verbose      = Env("V", 0) > 0
	pDust        = Env("DUST", 1e-3)
	pWarmOmega   = Env("WO", .5)
	pWarmMargin  = Env("WM", .01)
	pLen0        = Env("LEN0", 200)
	pA           = Env("A", 1)
	pB           = Env("B", .5)
	pC           = Env("C", .1)
)

func stepOf(x, z, p float64) float64 {
	if pAlpha == 0 {
		return 1
	}
	if pAlpha == .5 {
		return math.Sqrt(x + pEps + pZ*min(z, p) + pP*p)
	}
	if pAlpha == 1 {
		return x + pEps + pZ*min(z, p) + pP*p
	}
	return math.Pow(x+pEps+pZ*min(z, p)+pP*p, pAlpha)
}
