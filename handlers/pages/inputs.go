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
	rowsPerPage   = 100
	thumbnailSize = 48
)

// column is one thing that the table of inputs says about each.
type column struct {
	name string
	cell func(input int) string
}

func (v jobView) inputs() templates.Inputs {
	shared, ownReading := splitReadings(v.job.Inputs)
	size := fmt.Sprintf("%s, with %s in all.", describeInputs(v.job.Inputs), countAtoms(v.job.Inputs))
	table := templates.Inputs{Note: size + shared}
	columns := v.inputColumns()
	for _, c := range columns {
		table.Columns = append(table.Columns, c.name)
	}
	target := noInput
	if v.run != noRun {
		table.Note += " Choose one to see how the barycenter is carried onto it."
		target, table.Transport = v.transport()
	}
	from, to, pager := v.page("inputs", len(v.job.Inputs), rowsPerPage)
	table.Pager = pager
	for i := from; i < to; i++ {
		input := v.job.Inputs[i]
		row := templates.Input{
			Link:    templates.Link{Text: input.Name, Current: i == target},
			Reading: ownReading(i),
			Picture: v.thumbnail("inputs", i, input.Name+", as it was read"),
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

// thumbnail is the small picture of one of the job's "inputs" or "tests".
func (v jobView) thumbnail(list string, index int, alt string) templates.Picture {
	return v.picture(fmt.Sprintf("%s/%d.png?bare=true", list, index), alt, thumbnailSize)
}

// inputColumns are the kind's own, and then the transport cost from the barycenter.
func (v jobView) inputColumns() []column {
	var columns []column
	if v.kind.columns != nil {
		columns = v.kind.columns(v.job)
	}
	if v.run == noRun {
		return columns
	}
	// A plan that is not proven optimal costs at least what the best does.
	run := v.job.Runs[v.run]
	qualifier := ""
	if !run.OptimalPlans {
		qualifier = " at most"
	}
	cost := func(i int) (float64, bool) {
		distance, _, ok := v.distance(i)
		return distance, ok
	}
	return append(columns, costColumns(export.Quantities(v.job, run.Cost), qualifier, cost)...)
}

// costColumns gives a transport cost as each of the quantities. A qualifier marks it as an upper limit.
func costColumns(quantities []export.Quantity, qualifier string, of func(input int) (float64, bool)) []column {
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
	sharers := map[string]int{}
	usual := ""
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

// distance returns the transport cost to an input from the page's run. Where each run has only some inputs as its
// members, as a class or a cluster has, it is the cost from the input's own run.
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

// transport draws the plan from the barycenter to the input that the query asks for, and returns that input too.
func (v jobView) transport() (target int, _ *templates.Transport) {
	const pictureSize = 416
	if members := v.job.Runs[v.run].Members; len(members) > 0 {
		target = members[0]
	}
	target = v.index("to", len(v.job.Inputs), target)
	distance, index, ok := v.distance(target)
	if !ok {
		return noInput, nil
	}
	run := v.job.Runs[index]
	name := v.job.Inputs[target].Name
	arrows := fmt.Sprintf("transport/%d.png?run=%d", target, index)
	mapped := fmt.Sprintf("mapped/%d.csv?run=%d", target, index)
	transport := &templates.Transport{
		Picture: v.measurePicture(arrows, "Arrows from the barycenter's atoms to those of "+name, pictureSize),
		From:    "the barycenter",
		To:      name,
		Cost:    "with " + v.costFigures(run.Cost, distance, false),
		Mapped:  resource(v.job, v.withAxisNames(mapped)),
		Remark:  "Where arrows are many, only some are drawn.",
	}
	if !run.OptimalPlans {
		transport.Cost = "by a plan that is not proven optimal: " + v.costFigures(run.Cost, distance, true)
	}
	// The caption's key is in the page's colours.
	transport.Picture.Colormap = ""
	if v.isInColor() {
		transport.Plain = true
		transport.Remark = "The arrows show how pixels move, but not how their colours change. " + transport.Remark
	}
	return target, transport
}
