package export

import (
	"bufio"
	"io"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/transport"
)

// PlanFormats holds the writers of plans, by a file's extension.
var PlanFormats = map[string]func(io.Writer, task.Plans) error{".json": PlansJSON, ".csv": PlansCSV, ".npy": PlansNPY}

// PlansJSON writes {"plans": [{"from": […], "to": […], "mass": […]}]}.
func PlansJSON(w io.Writer, plans task.Plans) error {
	j := &jsonWriter{out: bufio.NewWriterSize(w, bufferBytes)}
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
		if j.text("]}"); i+1 < plans.Len() {
			j.text(",")
		}
	}
	j.text("]}\n")
	return j.out.Flush()
}

// PlansCSV writes a row for each move of mass, under the header input, from, to, mass.
func PlansCSV(w io.Writer, plans task.Plans) error {
	return writeMoves(csvRows(w, []string{"input", "from", "to", "mass"}), plans)
}

// PlansNPY writes the rows of PlansCSV as a float64 array.
func PlansNPY(w io.Writer, plans task.Plans) error {
	arcs := 0
	for i := range plans.Len() {
		arcs += plans.Arcs(i)
	}
	return writeMoves(npyRows(w, arcs, 4), plans)
}

func writeMoves(r rows, plans task.Plans) error {
	for i := range plans.Len() {
		err := plans.Each(i, func(piece transport.Plan) (err error) {
			for arc := 0; arc < len(piece.Mass) && err == nil; arc++ {
				err = r.write(3, []float64{float64(i), float64(piece.From[arc]), float64(piece.To[arc]), piece.Mass[arc]})
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return r.out.Flush()
}
