package pages

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/internal/legible"
)

// A figure that claims something is rounded against the claim: a gap or a ratio up, a bound or an accuracy down.
type rounding float64

const (
	up   rounding = 1
	down rounding = -1
)

// round returns the nearest number of that many significant digits on one side of x, which is not negative.
func round(x float64, digits int, direction rounding) float64 {
	text := strconv.FormatFloat(x, 'e', digits-1, 64)
	nearest, _ := strconv.ParseFloat(text, 64)
	if (nearest-x)*float64(direction) >= 0 {
		return nearest
	}
	_, exponentText, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	exponent, _ := strconv.Atoi(exponentText)
	stepped := nearest + float64(direction)*math.Pow10(exponent-digits+1)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(stepped, 'e', digits-1, 64), 64)
	return rounded
}

const objectiveDigits = 7

func number(x float64, digits int) string { return legible.Number(x, digits) }

func objective(x float64) string { return number(round(x, objectiveDigits, up), objectiveDigits) }

func lowerBound(x float64) string { return number(round(x, objectiveDigits, down), objectiveDigits) }

func percent(share float64, digits int, direction rounding) string {
	percentage, _ := strconv.ParseFloat(strconv.FormatFloat(100*round(share, digits, direction), 'e', digits-1, 64), 64)
	return strconv.FormatFloat(percentage, 'f', -1, 64) + "%"
}

// roundingGap is the widest gap that is put down to rounding.
const roundingGap = 1e-9

func gapPercent(gap float64) string {
	if gap <= roundingGap {
		return "Optimal"
	}
	return percent(gap, 2, up)
}

func whole(n int) string { return humanize.Comma(int64(n)) }

func count(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "s"):
		return whole(n) + " " + noun + "es"
	default:
		return whole(n) + " " + noun + "s"
	}
}

func seconds(s float64) string {
	switch {
	case s < 0.001:
		return "under 1 ms"
	case s < 0.9995:
		return fmt.Sprintf("%.0f ms", 1000*s)
	case s < 59.95:
		return fmt.Sprintf("%.1f s", s)
	default:
		rounded := time.Duration(math.Round(s)) * time.Second
		return fmt.Sprintf("%d min %d s", int(rounded.Minutes()), int(rounded.Seconds())%60)
	}
}
