package pages

import (
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/templates"
)

// The table of a matrix shows so many rows and columns at a time, under names of so many letters.
const (
	matrixSide    = 50
	matrixLetters = 20
)

// matrix shows the part of a job's distances that the query asks for.
func (v jobView) matrix() templates.Matrix {
	var table templates.Matrix
	if err := v.fillMatrix(&table); err != nil {
		return templates.Matrix{Note: "The distances cannot be read: " + fault.From(err).Error() + "."}
	}
	return table
}

func (v jobView) fillMatrix(table *templates.Matrix) error {
	first := v.index("near", len(v.job.Inputs), noInput)
	order, err := v.matrixOrder(first)
	if err != nil {
		return err
	}
	var rows, columns []int
	rows, table.RowPager = v.matrixPage("rows", order)
	columns, table.ColumnPager = v.matrixPage("columns", order)
	quantity := v.matrixQuantity()
	isLimit := hasBoundedCosts(v.job)
	table.Note = matrixNote(quantity, isLimit)
	table.Choices = v.matrixChoices(quantity, first != noInput)

	short := legible.Shorten(v.job.InputNames(), matrixLetters)
	name := func(i int) templates.Link {
		return templates.Link{Text: short[i], Label: v.job.Inputs[i].Name, Current: i == first}
	}
	for _, b := range columns {
		table.Columns = append(table.Columns, name(b))
	}
	addRow := func(a int, costs []float64) error {
		row := templates.MatrixRow{Name: name(a), Nearest: -1}
		row.Name.URL = v.orderedFrom(strconv.Itoa(a))
		if len(order) > 2 {
			row.Nearest = slices.Index(columns, v.job.Tables.Nearest[a].B)
		}
		for _, b := range columns {
			row.Cells = append(row.Cells, costNumber(quantity.Of(costs[b]), isLimit))
		}
		table.Rows = append(table.Rows, row)
		return nil
	}
	return v.job.Tables.Matrix.At(rows, addRow)
}

// matrixOrder puts one input first, even before its copies, and then the others from the nearest on. With noInput
// they stay as they were sent.
func (v jobView) matrixOrder(first int) (order []int, err error) {
	if first == noInput {
		return indices(len(v.job.Inputs)), nil
	}
	err = v.job.Tables.Matrix.At([]int{first}, func(_ int, row []float64) error {
		costs := slices.Clone(row)
		costs[first] = -1
		order = ascending(costs)
		return nil
	})
	return order, err
}

// matrixPage returns the inputs that the "rows" or the "columns" show, and their pager.
func (v jobView) matrixPage(name string, order []int) ([]int, templates.Pager) {
	from, to, pager := v.page(name, len(order), matrixSide)
	pager.Position = capitalise(name) + " " + pager.Position
	return order[from:to], pager
}

func (v jobView) matrixQuantity() export.Quantity {
	quantities := export.Quantities(v.job, v.cost())
	if v.query.Get("root") == "true" {
		return quantities[len(quantities)-1]
	}
	return quantities[0]
}

func matrixNote(quantity export.Quantity, isLimit bool) string {
	note := quantity.Title() + " between each pair"
	if isLimit {
		note += ", at most"
	}
	return note + ". Choose a row's name to order the inputs by their distance from it."
}

func (v jobView) matrixChoices(shown export.Quantity, isSorted bool) []templates.Choices {
	var choices []templates.Choices
	quantities := export.Quantities(v.job, v.cost())
	if len(quantities) > 1 {
		choices = append(choices, templates.Choices{Title: "Show", Links: []templates.Link{
			{Text: quantities[0].Symbol, URL: v.link("root", "", "matrix"), Current: !shown.IsRoot},
			{Text: quantities[1].Symbol, URL: v.link("root", "true", "matrix"), Current: shown.IsRoot},
		}})
	}
	asSent := templates.Link{Text: "as sent", URL: v.orderedFrom(""), Current: !isSorted}
	return append(choices, templates.Choices{Title: "Order", Links: []templates.Link{asSent}})
}

// orderedFrom links to the first rows and columns, in the order of their distance from an input or else as sent.
func (v jobView) orderedFrom(input string) string {
	return v.without("rows", "columns").link("near", input, "matrix")
}
