package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// DecimalMark separates a number's whole part from its fraction. The other mark may group thousands.
type DecimalMark byte

// The decimal marks.
const (
	DecimalPoint DecimalMark = '.'
	DecimalComma DecimalMark = ','
)

var (
	// typography undoes what word processors and locales put into numbers.
	typography = strings.NewReplacer(
		"\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'",
	)
	// grouped matches a whole part in groups of three digits, or in India's groups of two and three.
	grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?: \d{3})+|(?:'\d{3})+|(?:\.\d{3})+|(?:,\d{3})+|` +
		`(?:,\d\d)+,\d{3})$`)
)

// longestNumber bounds the bytes of a number that is not plain. It spares the work on a row that was not split.
const longestNumber = 100

// ParseNumber reads a finite decimal number.
func ParseNumber(cell string, mark DecimalMark) (float64, bool) {
	if x, ok := ParsePlain(cell, mark); ok || len(cell) > longestNumber || !mayBeNumber(cell) {
		return x, ok
	}
	cell, isPercent := strings.CutSuffix(typography.Replace(width.Fold.String(cell)), "%")
	cell = strings.TrimSpace(cell)
	whole, _, _ := strings.Cut(cell, string(mark))
	if grouped.MatchString(whole) {
		cell = strings.Map(func(c rune) rune {
			if strings.ContainsRune(" '.,", c) {
				return -1
			}
			return c
		}, whole) + cell[len(whole):]
	}
	// Fortran writes the exponent of a double with a D.
	if d := strings.IndexAny(cell, "Dd"); d > 0 && strings.ContainsRune(cell[:d], rune(mark)) {
		cell = cell[:d] + "e" + cell[d+1:]
	}
	x, ok := ParsePlain(cell, mark)
	if isPercent {
		x /= 100
	}
	return x, ok
}

// ParsePlain is strconv.ParseFloat without its hexadecimals, underscores, infinities and NaN.
func ParsePlain(cell string, mark DecimalMark) (float64, bool) {
	for i := range len(cell) {
		c := cell[i]
		if (c < '0' || c > '9') && c != byte(mark) && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	if mark == DecimalComma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil || math.IsInf(x, 0)
}

// IsNumber reports whether a cell is a number with either decimal mark.
func IsNumber(cell string) bool {
	if isPlain(cell) {
		return true
	}
	_, withPoint := ParseNumber(cell, DecimalPoint)
	if withPoint {
		return true
	}
	_, withComma := ParseNumber(cell, DecimalComma)
	return withComma
}

// mayBeNumber spares names such as x12 the slow reading, since a wide table has thousands of them.
func mayBeNumber(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return !unicode.IsLetter(first) && strings.ContainsFunc(cell, unicode.IsDigit)
}

// isPlain tells the usual numbers, such as -1.5e-3, in a small part of the time that it takes to convert them.
func isPlain(cell string) bool {
	var at int
	skip := func(a, b byte) bool {
		if at < len(cell) && (cell[at] == a || cell[at] == b) {
			at++
			return true
		}
		return false
	}
	digits := func() bool {
		from := at
		for at < len(cell) && cell[at]-'0' <= 9 {
			at++
		}
		return at > from
	}
	skip('+', '-')
	if !digits() {
		return false
	}
	if skip('.', ',') {
		digits()
	}
	if skip('e', 'E') {
		skip('+', '-')
		if !digits() {
			return false
		}
	}
	return at == len(cell)
}

// IsMissing reports whether a cell is how numpy, R, a database or a spreadsheet writes a number that it lacks.
func IsMissing(cell string) bool {
	return slices.Contains([]string{
		"nan", "na", "n/a", "null", "none", "inf", "infinity", "?",
		"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!",
	}, strings.ToLower(strings.TrimLeft(cell, "+-")))
}
