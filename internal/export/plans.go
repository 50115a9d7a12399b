package export

import (
	"io"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/transport"
)

// PlanFormats holds the writers of plans, by a file's extension.
var PlanFormats = map[string]func(io.Writer, task.Plans) error{
	".json": PlansJSON,
	".csv":  PlansCSV,
	".npy":  PlansNPY,
}

// PlansJSON writes {"plans": [{"from": […], "to": […], "mass": […]}]}.
func PlansJSON(w io.Writer, plans task.Plans) error {
	j := newJSONWriter(w)
	lists := []struct {
		start string
		write func(transport.Plan) error
	}{
		{`{"from":[`, func(piece transport.Plan) error { return writeItems(j, piece.From) }},
		{`],"to":[`, func(piece transport.Plan) error { return writeItems(j, piece.To) }},
		{`],"mass":[`, func(piece transport.Plan) error { return writeItems(j, piece.Mass) }},
	}
	j.text(`{"plans":[`)
	for i := range plans.Len() {
		for _, list := range lists {
			j.text(list.start)
			if err := plans.Each(i, list.write); err != nil {
				return err
			}
		}
		j.text("]}")
		if i+1 < plans.Len() {
			j.text(",")
		}
	}
	j.text("]}\n")
	return j.out.Flush()
}

// arcColumns heads a table of plans. All but the last hold whole numbers.
var arcColumns = []string{"input", "from", "to", "mass"}

// PlansCSV writes a row for each arc, under the header input, from, to, mass.
func PlansCSV(w io.Writer, plans task.Plans) error {
	return writeArcs(csvRows(w, arcColumns), plans)
}

// PlansNPY writes the rows of PlansCSV as a float64 array.
func PlansNPY(w io.Writer, plans task.Plans) error {
	arcs := 0
	for i := range plans.Len() {
		arcs += plans.Arcs(i)
	}
	return writeArcs(npyRows(w, arcs, len(arcColumns)), plans)
}

func writeArcs(r rows, plans task.Plans) error {
	for i := range plans.Len() {
		err := plans.Each(i, func(piece transport.Plan) error {
			for arc, mass := range piece.Mass {
				row := []float64{float64(i), float64(piece.From[arc]), float64(piece.To[arc]), mass}
				if err := r.write(len(row)-1, row); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return r.out.Flush()
}
