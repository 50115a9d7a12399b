package pages

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

const (
	rowsPerPage    = 100
	thumbnailSize  = 48
	distanceDigits = 5
)

// column is one thing that the table of inputs says about each.
type column struct {
	name string
	cell func(input int) string
}

func (v jobView) inputs() templates.Inputs {
	atoms := 0
	for _, input := range v.job.Inputs {
		atoms += input.Atoms
	}
	table := templates.Inputs{Note: fmt.Sprintf("%s, with %s in all.", describeInputs(v.job.Inputs), count(atoms, "atom"))}
	shared, ownReading := splitReadings(v.job.Inputs)
	table.Note += shared
	columns, target := v.inputColumns(), noRun
	for _, c := range columns {
		table.Columns = append(table.Columns, c.name)
	}
	if v.run != noRun {
		table.Note += " Choose one to see how the barycenter is carried onto it."
		target, table.Transport = v.transport()
	}
	from, to, pager := v.page("inputs", len(v.job.Inputs), rowsPerPage)
	table.Pager = pager
	for i := from; i < to; i++ {
		input := v.job.Inputs[i]
		row := templates.Input{
			Link: templates.Link{Text: input.Name, Current: i == target}, Reading: ownReading(i),
			Picture: v.picture(fmt.Sprintf("inputs/%d.png?bare=true", i), input.Name+", as it was read", thumbnailSize),
		}
		if _, _, ok := v.distance(i); ok {
			row.Link.URL = v.link("to", strconv.Itoa(i), "transport")
		}
		for _, c := range columns {
			row.Cells = append(row.Cells, c.cell(i))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (v jobView) inputColumns() []column {
	var columns []column
	if v.kind.columns != nil {
		columns = v.kind.columns(v.job)
	}
	if v.run == noRun {
		return columns
	}
	// A plan that is not proven optimal costs at least what the best does.
	run, qualifier := v.job.Runs[v.run], ""
	if !run.OptimalPlans {
		qualifier = " at most"
	}
	return append(columns, costColumns(export.Quantities(v.job, run.Cost), qualifier, func(i int) (float64, bool) {
		distance, _, ok := v.distance(i)
		return distance, ok
	})...)
}

// costColumns gives a transport cost as each of the quantities.
func costColumns(quantities []export.Quantity, qualifier string, of func(input int) (cost float64, ok bool)) []column {
	var columns []column
	for _, quantity := range quantities {
		columns = append(columns, column{quantity.Title() + qualifier, func(i int) string {
			cost, ok := of(i)
			if !ok {
				return ""
			}
			return costNumber(quantity.Of(cost), qualifier != "")
		}})
	}
	return columns
}

// splitReadings gives the reading that most inputs have once, as a sentence to append to another. The other inputs
// have their own.
func splitReadings(inputs []task.Input) (shared string, own func(input int) string) {
	sharers, usual := map[string]int{}, ""
	for _, input := range inputs {
		sharers[input.Reading]++
		if sharers[input.Reading] > max(len(inputs)/2, 1) {
			usual = input.Reading
		}
	}
	switch {
	case usual == "":
	case len(sharers) == 1:
		shared = " All have this reading: " + usual
	default:
		shared = " Those that show no other have this reading: " + usual
	}
	return shared, func(i int) string {
		if inputs[i].Reading == usual {
			return ""
		}
		return inputs[i].Reading
	}
}

// distance returns the transport cost to an input from the page's run or, in a classification, from the run
// of the input's own class.
func (v jobView) distance(input int) (distance float64, run int, ok bool) {
	if v.run == noRun {
		return 0, 0, false
	}
	if v.job.Runs[v.run].Members == nil {
		return v.job.Runs[v.run].Distances[input], v.run, true
	}
	for run, class := range v.job.Runs {
		if member := slices.Index(class.Members, input); member >= 0 {
			return class.Distances[member], run, true
		}
	}
	return 0, 0, false
}

func (v jobView) transport() (target int, _ *templates.Transport) {
	if members := v.job.Runs[v.run].Members; len(members) > 0 {
		target = members[0]
	}
	target = v.index("to", len(v.job.Inputs), target)
	distance, run, ok := v.distance(target)
	if !ok {
		return noRun, nil
	}
	name := v.job.Inputs[target].Name
	transport := &templates.Transport{
		Picture: v.measurePicture(fmt.Sprintf("transport/%d.png?run=%d", target, run), "Arrows from the barycenter's atoms to those of "+name, 416),
		From:    "the barycenter", To: name, Cost: "with " + v.costFigures(v.job.Runs[run].Cost, distance, false),
		Mapped: resource(v.job, v.named(fmt.Sprintf("mapped/%d.csv?run=%d", target, run))),
		Remark: "Where arrows are many, only some are drawn.",
	}
	if !v.job.Runs[run].OptimalPlans {
		transport.Cost = "by a plan that is not proven optimal: " + v.costFigures(v.job.Runs[run].Cost, distance, true)
	}
	// The caption's key is in the page's colours.
	transport.Picture.Colormap = ""
	if canvas := task.SharedCanvas(v.job.Inputs); canvas != nil && canvas.ColorWeight > 0 {
		transport.Plain, transport.Remark = true, "The arrows show how pixels move, but not how their colours change. "+transport.Remark
	}
	return target, transport
}
