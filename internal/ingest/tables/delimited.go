package tables

import (
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode/mesh"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

type delimiter struct {
	mark         byte
	option, name string
}

// delimiters are in the order in which they are tried. The last two also occur inside cells.
var delimiters = []delimiter{
	{'\t', "tab", "tabs"},
	{';', "semicolon", "semicolons"},
	{'|', "pipe", "bars"},
	{',', "comma", "commas"},
	{' ', "space", "spaces"},
}

var (
	lineEnds = strings.NewReplacer(
		"\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\f", "\n", "\uFEFF", "", "\u200b", "",
	)
	// oneNameOverPairs matches a lone name above rows such as 1,5.
	oneNameOverPairs = regexp.MustCompile(`^\s*[^\s,#/%\d-][^,\d\n]*\n(-?\d+,\d+(\n|$)){1,5}($|-?\d+,\d+)`)
	// separatorHint is the first line by which Excel is told the delimiter.
	separatorHint = regexp.MustCompile(`^"?(?i:sep)=([\t;|, ])"?[\t;,]*\n`)
)

// ReadDelimited reads CSV and its relatives.
func (r *Reader) ReadDelimited(name string, data []byte, encoding string) ([]*session.Entry, error) {
	if !r.hasRoomForLines(data) {
		return nil, r.Limits.TooManyAtoms()
	}
	text := lineEnds.Replace(string(data))
	if mesh.IsMolecule(text) {
		frames, err := mesh.Molecules(text, r.Reserve)
		if err != nil {
			return nil, err
		}
		return r.TakeEach(name, len(frames), nil, func(i int, name string) (*session.Entry, error) {
			atoms := clouds.Cloud{Dim: 3, Coords: frames[i]}
			return clouds.Entry(r.Session, name, "XYZ molecule, with the same mass for every element", atoms)
		})
	}
	chosen := slices.IndexFunc(delimiters, func(d delimiter) bool { return d.option == r.options.Delimiter })
	if hint := separatorHint.FindStringSubmatch(text); hint != nil {
		text = text[len(hint[0])-1:]
		if chosen < 0 {
			chosen = slices.IndexFunc(delimiters, func(d delimiter) bool { return d.mark == hint[1][0] })
		}
	}
	var d delimiter
	if chosen >= 0 {
		d = delimiters[chosen]
	} else {
		d = guessDelimiter(text, r.options.Decimal == "comma")
	}
	if chosen < 0 && d.mark == ',' && !model.IsSet(r.options.Decimal) && oneNameOverPairs.MatchString(text) {
		r.WarnOf(name, "In %s, one name stands above two columns of whole numbers. "+
			"If they are one column with decimal commas, set decimal to comma.").
			Offer("Decimal commas", "decimal", "comma")
	}
	t := table.Table{Source: "Table separated by " + d.name, Delimiter: d.mark, Rows: table.Split(text, d.mark)}
	commasOnlySeparate := !strings.Contains(text, ",") || d.mark == ',' && !strings.Contains(text, `"`)
	t.Unmarked = !strings.Contains(text, ".") && commasOnlySeparate
	if encoding != "" {
		t.Source += ", in " + encoding
	}
	return r.Read(name, t)
}

// hasRoomForLines refuses far too many rows in a small part of the time that parsing them would take. A line with a
// digit is a point, unless it is one of a few titles; other lines are allowed for generously.
func (r *Reader) hasRoomForLines(data []byte) bool {
	room := r.AtomsLeft() + 2*(table.SampleRows+r.Limits.Measures)
	var lines, points int
	counted := false
	for _, c := range data {
		switch {
		case c == '\n' || c == '\r':
			lines++
			counted = false
		case c == '#':
			counted = true
		case !counted && '0' <= c && c <= '9':
			points++
			counted = true
		}
		if points > room || lines > 4*room {
			return false
		}
	}
	return true
}

// fitness says how well a delimiter splits the first rows of a text.
type fitness struct {
	// rows counts those with a digit. Of them, split come apart into cells with a number, and clean into only numbers.
	rows, split, clean int
	// cells and numbers are counted in the rows that are split.
	cells, numbers int
}

func measureFitness(text string, mark byte) fitness {
	if strings.IndexByte(text, mark) < 0 && (mark != ' ' || !strings.Contains(text, "\t")) {
		return fitness{rows: 1}
	}
	var f fitness
	for row, err := range table.Split(text, mark) {
		if err != nil || f.rows == table.SampleRows {
			break
		}
		hasDigit := func(cell string) bool { return strings.ContainsAny(cell, "0123456789") }
		if row.Comment || !slices.ContainsFunc(row.Cells, hasDigit) {
			continue
		}
		f.rows++
		shape := shapeOf(row.Cells)
		numbers := strings.Count(shape, numberCell)
		if len(row.Cells) > 1 && numbers > 0 {
			f.split++
			f.cells += len(shape)
			f.numbers += numbers
		}
		if numbers > 1 && numbers == len(shape) {
			f.clean++
		}
	}
	return f
}

func guessDelimiter(text string, commaIsDecimal bool) delimiter {
	semicolon, comma, space := delimiters[1], delimiters[3], delimiters[4]
	fits := map[delimiter]fitness{}
	for _, d := range delimiters {
		fits[d] = measureFitness(text, d.mark)
	}
	// In a column of numbers such as 1,5 nothing else separates cells, and semicolons split nothing.
	onlyPairs := fits[semicolon].split+fits[space].split == 0 && fits[comma].cells == 2*fits[comma].split
	if onlyPairs && (commaIsDecimal || startsWithOneAxis(text)) {
		return semicolon
	}
	for _, d := range delimiters {
		// Spaces would hide the empty cells of a table with tabs.
		f := fits[d]
		mostlyNumbers := 2*f.clean > f.rows
		if mostlyNumbers && (d != space || f.clean == f.rows && !strings.Contains(text, "\t\t")) {
			return d
		}
	}
	for _, d := range delimiters[:3] {
		if f := fits[d]; f.split > 0 && 2*f.split >= f.rows {
			return d
		}
	}
	c, s := fits[comma], fits[space]
	moreNumeric := s.numbers*c.cells > c.numbers*s.cells
	if 2*s.split > s.rows && (2*c.split < c.rows || moreNumeric) {
		return space
	}
	return comma
}

func startsWithOneAxis(text string) bool {
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	name := naming.Plain(strings.Trim(first, `"`))
	return (naming.IsAxis(name) || naming.IsBin(name)) && !strings.Contains(first, ",")
}
