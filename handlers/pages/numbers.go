package pages

import (
	"cmp"
	"fmt"
	"math"
	"slices"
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
	nearest := roundToNearest(x, digits)
	isOnThatSide := (nearest-x)*float64(direction) >= 0
	if isOnThatSide {
		return nearest
	}
	_, exponentText, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	exponent, _ := strconv.Atoi(exponentText)
	lastDigit := math.Pow10(exponent - digits + 1)
	return roundToNearest(nearest+float64(direction)*lastDigit, digits)
}

// roundToNearest goes through text, so that the result prints with no more than that many digits.
func roundToNearest(x float64, digits int) float64 {
	nearest, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return nearest
}

// The significant digits that the pages show.
const (
	objectiveDigits = 7
	distanceDigits  = 5
	gapDigits       = 2
)

func number(x float64, digits int) string { return legible.Number(x, digits) }

// rounded writes x with that many significant digits, rounded to one side.
func rounded(x float64, digits int, direction rounding) string {
	return number(round(x, digits, direction), digits)
}

func objective(x float64) string { return rounded(x, objectiveDigits, up) }

func lowerBound(x float64) string { return rounded(x, objectiveDigits, down) }

func percent(share float64, digits int, direction rounding) string {
	percentage := roundToNearest(100*round(share, digits, direction), digits)
	return strconv.FormatFloat(percentage, 'f', -1, 64) + "%"
}

// roundingGap is the widest gap that is put down to rounding.
const roundingGap = 1e-9

func gapPercent(gap float64) string {
	if gap <= roundingGap {
		return "Optimal"
	}
	return percent(gap, gapDigits, up)
}

func whole(n int) string { return humanize.Comma(int64(n)) }

// count writes a number with its noun, in the singular or the plural.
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

// seconds writes a duration. Each unit ends where its figure would round up to the next.
func seconds(s float64) string {
	switch {
	case s < 0.001:
		return "under 1 ms"
	case s < 0.9995:
		return fmt.Sprintf("%.0f ms", 1000*s)
	case s < 59.95:
		return fmt.Sprintf("%.1f s", s)
	default:
		total := time.Duration(math.Round(s)) * time.Second
		return fmt.Sprintf("%d min %d s", int(total.Minutes()), int(total.Seconds())%60)
	}
}

// indices returns 0 to n − 1.
func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// ascending returns the indices of the values, from the least value on. Equal ones keep their order.
func ascending(values []float64) []int {
	order := indices(len(values))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order
}
