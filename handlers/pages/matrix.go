package pages

import (
	"cmp"
	"maps"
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
func (v jobView) matrix() *templates.Matrix {
	table := &templates.Matrix{}
	if err := v.fillMatrix(table); err != nil {
		return &templates.Matrix{Note: "The distances cannot be read: " + fault.From(err).Error() + "."}
	}
	return table
}

func (v jobView) fillMatrix(table *templates.Matrix) error {
	const noInput = -1
	first := v.index("near", len(v.job.Inputs), noInput)
	order := make([]int, len(v.job.Inputs))
	for i := range order {
		order[i] = i
	}
	if first != noInput {
		if err := v.sortByCostFrom(first, order); err != nil {
			return err
		}
	}
	rows, columns := v.matrixPage("rows", order, &table.RowPager), v.matrixPage("columns", order, &table.ColumnPager)
	quantity, isLimit := v.matrixQuantity(), v.job.Tables.Bounds.Rows > 0
	table.Note, table.Choices = matrixNote(quantity, isLimit), v.matrixChoices(quantity, first != noInput)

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

// sortByCostFrom puts one input first, even before its copies, and then the others from the nearest on.
func (v jobView) sortByCostFrom(first int, inputs []int) error {
	return v.job.Tables.Matrix.At([]int{first}, func(_ int, row []float64) error {
		costs := slices.Clone(row)
		costs[first] = -1
		slices.SortStableFunc(inputs, func(a, b int) int { return cmp.Compare(costs[a], costs[b]) })
		return nil
	})
}

// matrixPage returns the inputs that the rows or the columns show, and fills their pager.
func (v jobView) matrixPage(name string, order []int, pager *templates.Pager) []int {
	var from, to int
	from, to, *pager = v.page(name, len(order), matrixSide)
	pager.Position = capitalise(name) + " " + pager.Position
	return order[from:to]
}

func (v jobView) matrixQuantity() export.Quantity {
	quantities := export.Quantities(v.job, jobCost(v.job))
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
	quantities := export.Quantities(v.job, jobCost(v.job))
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
	v.query = maps.Clone(v.query)
	v.query.Del("rows")
	v.query.Del("columns")
	return v.link("near", input, "matrix")
}
