package tables

import (
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// findDecimalMark looks through the numeric columns for a number that can be read in only one way.
func (r *Reader) findDecimalMark(s *schema) (table.DecimalMark, error) {
	switch {
	case r.options.Decimal == "point":
		return table.DecimalPoint, nil
	case r.options.Decimal == "comma" && s.StoresNumbers && !s.numbersContain(","):
		return table.DecimalPoint, nil
	case r.options.Decimal == "comma":
		return table.DecimalComma, nil
	}
	if s.Unmarked {
		return table.DecimalPoint, nil
	}
	// ambiguous is a number that can be read with either mark.
	var ambiguous string
	var atRow, atColumn int
	columns := s.numeric()
	for row, err := range s.body() {
		if err != nil {
			return 0, err
		}
		for _, column := range columns {
			cell := row.Cell(column)
			if !strings.ContainsAny(cell, ".,") {
				continue
			}
			_, withPoint := table.ParseNumber(cell, table.DecimalPoint)
			_, withComma := table.ParseNumber(cell, table.DecimalComma)
			switch {
			case withPoint && !withComma:
				return table.DecimalPoint, nil
			case withComma && !withPoint:
				return table.DecimalComma, nil
			case withPoint && !strings.Contains(ambiguous, ","):
				ambiguous = cell
				atRow, atColumn = row.Number, column
			}
		}
	}
	hasComma := strings.Contains(ambiguous, ",")
	switch {
	case ambiguous == "", !hasComma && s.Delimiter != ';':
		return table.DecimalPoint, nil
	case hasComma && s.Delimiter == ';' && !s.numbersContain("."):
		r.Warnf("In %s, %s was read with a decimal comma, as is usual beside semicolons. "+
			"If the comma marks thousands, set decimal to point.", s.name, ambiguous)
		return table.DecimalComma, nil
	}
	return 0, decode.Invalid("%s could have a decimal mark or a mark of thousands, and no other number tells which; "+
		"set decimal to point or comma",
		decode.Quote(ambiguous)).At(atRow, s.columnName(atColumn)).SettledBy("decimal")
}

func (s *schema) numbersContain(mark string) bool {
	return s.anyCell(s.numeric(), func(cell string) bool { return strings.Contains(cell, mark) })
}
