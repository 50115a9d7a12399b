package export

import (
	"encoding/json"
	"io"
	"strconv"

	"github.com/barycenter/barycenter/solver/transport"
)

// PlansJSON writes {"plans": [{"from": […], "to": […], "mass": […]}]}.
func PlansJSON(w io.Writer, plans []transport.Plan) error {
	type arcs struct {
		From []int     `json:"from"`
		To   []int     `json:"to"`
		Mass []float64 `json:"mass"`
	}
	all := make([]arcs, len(plans))
	for i, plan := range plans {
		all[i] = arcs{plan.From, plan.To, plan.Mass}
	}
	return json.NewEncoder(w).Encode(struct {
		Plans []arcs `json:"plans"`
	}{all})
}

// PlansCSV writes a row for each move of mass, under the header input, from, to, mass.
func PlansCSV(w io.Writer, plans []transport.Plan) error {
	t := newTable(w, []string{"input", "from", "to", "mass"})
	for i, plan := range plans {
		for arc, mass := range plan.Mass {
			t.row([]string{strconv.Itoa(i), strconv.Itoa(plan.From[arc]), strconv.Itoa(plan.To[arc]), number(mass)})
		}
	}
	return t.close()
}
