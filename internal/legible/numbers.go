// Package legible writes numbers and names for people to read, on pages and in pictures. Files keep them exact.
package legible

import (
	"math"
	"strconv"
	"strings"
)

// Number writes x to so many significant digits, without zeros at the end of its fraction: 2,500 or 0.0012 or 3e-9.
// It never rounds before the point, where a reader would take the zeros for true digits.
func Number(x float64, digits int) string {
	if !isPlain(x) {
		mantissa, power := scientific(x, digits-1)
		return trimFraction(mantissa) + power
	}
	decimals := digits - 1 - exponent(x)
	return trimFraction(plain(x, decimals))
}

// ToStep writes x down to the first digit of step. Numbers that share their largest magnitude are written alike.
func ToStep(x, step, largest float64) string {
	switch {
	case x == 0:
		return "0"
	case isPlain(largest):
		return plain(x, -exponent(step))
	default:
		mantissa, power := scientific(x, exponent(x)-exponent(step))
		return mantissa + power
	}
}

// isPlain reports whether x is easier to read without an exponent.
func isPlain(x float64) bool {
	const from, below = 1e-4, 1e12
	return x == 0 || from <= math.Abs(x) && math.Abs(x) < below
}

// exponent returns the power of ten of x's first digit. What rounding has left just below a power counts as that.
func exponent(x float64) int {
	const reliableDecimals = 14
	_, power := scientific(x, reliableDecimals)
	n, _ := strconv.Atoi(strings.TrimPrefix(power, "e")) // Without a power it is 0.
	return n
}

// plain writes x with its thousands set apart.
func plain(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', max(decimals, 0), 64)
	whole, _, _ := strings.Cut(text, ".")
	firstDigit := strings.LastIndex(whole, "-") + 1
	for at := len(whole) - 3; at > firstDigit; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// scientific writes x in two parts, such as 2.50 and e-9. Infinity and NaN have only the first.
func scientific(x float64, decimals int) (mantissa, power string) {
	text := strconv.FormatFloat(x, 'e', max(decimals, 0), 64)
	mantissa, padded, _ := strings.Cut(text, "e")
	n, err := strconv.Atoi(padded)
	if err != nil {
		return mantissa, ""
	}
	return mantissa, "e" + strconv.Itoa(n)
}

func trimFraction(text string) string {
	if !strings.Contains(text, ".") {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}
