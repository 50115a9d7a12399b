package ingest

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// decimalMark separates a number's whole part from its fraction. The other mark may group thousands.
type decimalMark byte

const (
	decimalPoint decimalMark = '.'
	decimalComma decimalMark = ','
)

var (
	// typography undoes what word processors and locales put into numbers.
	typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
	// grouped matches a whole part in groups of three digits, or in India's groups of two and three.
	grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?: \d{3})+|(?:'\d{3})+|(?:\.\d{3})+|(?:,\d{3})+|(?:,\d\d)+,\d{3})$`)
	// numberLike matches what starts as a number does, perhaps after a currency sign.
	numberLike = regexp.MustCompile(`^[(=<>~'\p{Sc}\s+−-]*[.,]?\d`)
)

// parseNumber reads a finite decimal number.
func parseNumber(cell string, mark decimalMark) (float64, bool) {
	if x, ok := parsePlain(cell, mark); ok || !strings.ContainsFunc(cell, unicode.IsDigit) {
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
	x, ok := parsePlain(cell, mark)
	if isPercent {
		x /= 100
	}
	return x, ok
}

// parsePlain is strconv.ParseFloat without its hexadecimals, underscores, infinities and NaN.
func parsePlain(cell string, mark decimalMark) (float64, bool) {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != byte(mark) && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	if mark == decimalComma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil || math.IsInf(x, 0)
}

func isNumber(cell string) bool {
	_, withPoint := parseNumber(cell, decimalPoint)
	if withPoint {
		return true
	}
	_, withComma := parseNumber(cell, decimalComma)
	return withComma
}

// isMissing reports whether a cell is how numpy, R, a database or a spreadsheet writes a number that it lacks.
func isMissing(cell string) bool {
	return slices.Contains([]string{
		"nan", "na", "n/a", "null", "none", "inf", "infinity", "?", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!",
	}, strings.ToLower(strings.TrimLeft(cell, "+-")))
}

// witness is a cell that says something of a table's decimal mark.
type witness struct {
	cell   string
	row    int
	column int
}

// findDecimalMark looks through the numeric columns for a number that can be read in only one way.
func (r *reader) findDecimalMark(s *sheet) (decimalMark, error) {
	switch {
	case r.options.Decimal == "point":
		return decimalPoint, nil
	case r.options.Decimal == "comma" && s.storesNumbers && !s.anyNumericCell(func(cell string) bool { return strings.Contains(cell, ",") }):
		return decimalPoint, nil
	case r.options.Decimal == "comma":
		return decimalComma, nil
	}
	var open witness
	for row, err := range s.body() {
		if err != nil {
			return 0, err
		}
		for _, column := range s.numeric() {
			cell := row.cell(column)
			if !strings.ContainsAny(cell, ".,") {
				continue
			}
			_, withPoint := parseNumber(cell, decimalPoint)
			_, withComma := parseNumber(cell, decimalComma)
			switch {
			case withPoint && !withComma:
				return decimalPoint, nil
			case withComma && !withPoint:
				return decimalComma, nil
			case withPoint && !strings.Contains(open.cell, ","):
				open = witness{cell, row.number, column}
			}
		}
	}
	hasComma := strings.Contains(open.cell, ",")
	switch {
	case open.cell == "", !hasComma && s.delimiter != ';':
		return decimalPoint, nil
	case hasComma && s.delimiter == ';' && !s.anyNumericCell(func(cell string) bool { return strings.Contains(cell, ".") }):
		r.warnf("In %s, %s was read with a decimal comma, as is usual beside semicolons. If the comma marks thousands, set decimal to point.", s.name, open.cell)
		return decimalComma, nil
	}
	return 0, wrong("%s could have a decimal mark or a mark of thousands, and no other number tells which; set decimal to point or comma",
		quote(open.cell)).at(open.row, s.columnName(open.column)).settledBy("decimal")
}
