package output

import (
	"context"
	"fmt"
	"io"
	"reflect"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
)

// plansFile describes what export.PlansJSON streams.
type (
	plansFile struct {
		Plans []plan `json:"plans"`
	}
	plan struct {
		From []int     `json:"from" doc:"Atoms of the barycenter, or of a distance's first measure."`
		To   []int     `json:"to" doc:"Atoms of the input, or of a distance's second measure."`
		Mass []float64 `json:"mass"`
	}
)

var plans = &Output{
	Name: "plans",
	Description: "A run's transport to each input, or that between the two measures of a distance. " +
		`JSON is {"plans": [{"from": […], "to": […], "mass": […]}]}. ` +
		"The others have a row for each move: input, from, to, mass.",
	Formats:  []string{".csv", ".json", ".npy"},
	OfRun:    true,
	JSON:     reflect.TypeFor[plansFile](),
	FlagHelp: "Write the transport plans as .npy, .csv or .json. It may be repeated.",
	check:    checkPlans,
	open: func(ctx context.Context, o Order) (Writer, error) {
		plans, err := o.Plans(ctx, o.Run)
		return func(w io.Writer) error { return export.PlanFormats[o.Format](w, plans) }, err
	},
	offer: func(job *task.Job) []Offer {
		if job.HasPlan {
			return []Offer{{Title: "The transport plan"}}
		}
		return []Offer{{Title: "Its transport plans"}}
	},
}

// checkPlans refuses a job that has neither barycenters nor a pair of measures.
func checkPlans(job *task.Job, _ string) error {
	if job.HasBarycenters() {
		return nil
	}
	return job.CheckPair(task.BestRun)
}

var mapped = &Output{
	Name: "mapped/{i}",
	Description: "An input's own rows, carried to a run's barycenter. Each lies at the mean of where its mass goes. " +
		"A distance carries each of its two measures to the other.",
	Formats:    []string{".csv"},
	OfRun:      true,
	Parameters: []*Parameter{AxisNames},
	FlagHelp:   "Write each input's own rows, carried to the barycenter. m.csv gives m-0.csv, m-1.csv, and so on.",
	check:      checkPlans,
	open:       openMapped,
	offer:      offerMappedPair,
}

func openMapped(ctx context.Context, o Order) (Writer, error) {
	axes, err := o.axes()
	if err != nil {
		return nil, err
	}
	mapping, err := o.Mapping(ctx, o.Run, o.Index)
	return func(w io.Writer) error { return export.MappedCSV(w, export.Mapped{Mapping: mapping, Axes: axes}) }, err
}

// offerMappedPair is for a distance between two tables. The page of a barycenter has the rows beside each transport.
func offerMappedPair(job *task.Job) (offers []Offer) {
	if !job.HasPlan || export.CellOf(job.Inputs) != "" {
		return nil
	}
	for i, input := range job.Inputs {
		title := "The rows of " + input.Name + ", carried to the other"
		offers = append(offers, Offer{Title: title, Name: fmt.Sprint("mapped/", i)})
	}
	return offers
}

var transportPicture = &Output{
	Name:        "transport/{i}",
	Description: "Draw the transport from a barycenter to an input",
	Formats:     figureFormats,
	OfRun:       true,
	open:        figureOf(drawTransport),
}

func drawTransport(ctx context.Context, o Order) (render.Figure, error) {
	if err := o.Job.CheckInput(o.Index); err != nil {
		return render.Figure{}, err
	}
	run, err := o.Job.ChooseRun(o.Run)
	if err != nil {
		return render.Figure{}, err
	}
	barycenter, err := o.Barycenter(ctx, run)
	if err != nil {
		return render.Figure{}, err
	}
	plans, err := o.Plans(ctx, run)
	if err != nil {
		return render.Figure{}, err
	}
	plan, err := plans.Whole(o.Index)
	if err != nil {
		return render.Figure{}, err
	}
	if len(plan.Mass) == 0 {
		return render.Figure{}, fault.New(fault.NotFound, "run",
			"input %d is not of the class of run %d; choose its own class's run", o.Index, run)
	}
	return o.inScene(ctx, func(scene *render.Scene) render.Figure {
		return scene.Transport(barycenter, o.Index, plan, o.Style)
	})
}
