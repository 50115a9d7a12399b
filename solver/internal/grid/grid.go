// Package grid finds barycenters of images, volumes and large clouds in two or three dimensions, under W2. Its work
// and memory are linear in the cells, but for a logarithm in the plans.
//
// It climbs the dual on lattices of growing detail, with steps in a Sobolev metric (Kim, Zhou, Zhu and Chen, arXiv
// 2505.13660, after Jacobs and Léger, arXiv 1905.12154). An exact transform then proves a bound, and halving builds
// feasible plans without a simplex. Their cost ends about one squared cell above the bound. docs/grid.md has an
// overview.
package grid

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Fits reports whether measures of that dimension can be put on a grid.
func Fits(dim int) bool { return dim == 2 || dim == 3 }

// Solver finds barycenters of one list of measures. Each solve starts from the one before.
type Solver struct {
	*layout
	workers *workers
	pyramid pyramid
	// warm is an early stage of the last solve.
	warm stage
	// last is the finest stage of the last solve.
	last stage
}

// Settings say how far a solve goes, and who hears of it.
type Settings struct {
	// TargetGap is the relative gap above which a dearer bound is worth its work.
	TargetGap float64
	// OffPixels lets a barycenter of images leave their pixels where that is needed for the target.
	OffPixels bool
	// Level, if set, gets the share of the work that is done, a bound, and a coarse picture or nil, after each level.
	Level func(done, bound float64, picture *measure.Measure)
}

// New returns a solver for valid measures whose dimension fits.
func New(pool *workpool.Pool, measures []measure.Measure) *Solver {
	return &Solver{
		layout:  newLayout(pool, measures, measures),
		workers: &workers{pool: pool, idle: make(chan *workspace, pool.Size())},
	}
}

// quickAtoms is the number of atoms whose plans can still be made in a moment after a solve was told to stop.
const quickAtoms = 1_500_000

// Solve takes positive weights that sum to 1. Its outcome always has a barycenter, and its bound is on the optimum
// over all of space. If the context ends, the barycenter is that of a coarser level.
func (s *Solver) Solve(ctx context.Context, weights []float64, settings Settings) model.Outcome {
	if s.identical() {
		first := s.inputs[0].Measure
		plans := slices.Repeat([]transport.Plan{identity(first)}, len(weights))
		return model.Outcome{Best: model.FromPlans(first, weights, plans, make([]float64, len(weights)), false)}
	}
	var outcome model.Outcome
	var stages []stage
	frame := s.frame(ctx, s.workers.pool, weights)
	for done, stage := range s.stages(ctx, weights) {
		stages = append(stages, stage)
		outcome.Bound = max(outcome.Bound, frame.bound(stage.bound(ctx, s.largest)))
		if settings.Level != nil {
			settings.Level(done/2, outcome.Bound, s.preview(stage, done))
		}
	}
	outcome.Best = s.barycenter(ctx, stages)
	s.last = stages[len(stages)-1]
	// The distance between the inputs' means is in both bounds, and so says nothing of how good they are.
	shapeCost := outcome.Best.Objective - frame.spread
	wide := outcome.Best.Objective-outcome.Bound > settings.TargetGap*shapeCost
	if wide && len(weights) > 2 && ctx.Err() == nil {
		sharp := s.last.sharpened(ctx)
		outcome.Bound = max(outcome.Bound, frame.bound(sharp.bound(ctx, s.largest)))
	}
	if !outcome.Met(settings.TargetGap) && s.images && settings.OffPixels {
		if cloud, err := s.cloud(ctx, s.last); err == nil {
			outcome.Best = model.Better(outcome.Best, cloud)
		}
	}
	return outcome
}

// barycenter builds that of the last stage. Large inputs that are stopped get a small image, which is far quicker.
func (s *Solver) barycenter(ctx context.Context, stages []stage) *model.Barycenter {
	unstoppable := context.WithoutCancel(ctx)
	if s.atoms <= quickAtoms {
		ctx = unstoppable
	}
	if ctx.Err() == nil {
		last := stages[len(stages)-1]
		if b, err := s.whole(ctx, last); err == nil {
			return b
		}
	}
	const quickCells = 1 << 19
	for len(stages) > 1 && stages[len(stages)-1].support.cells()*len(s.inputs) > quickCells {
		stages = stages[:len(stages)-1]
	}
	b, _ := s.image(unstoppable, stages[len(stages)-1], s.roughPlan)
	return b
}

// whole returns a stage's barycenter in full detail: an image for images, and otherwise a cloud.
func (l *layout) whole(ctx context.Context, s stage) (*model.Barycenter, error) {
	if l.images {
		return l.image(ctx, s, l.plan)
	}
	return l.cloud(ctx, s)
}

// Potentials returns the nodes to which the last solve sent mass, and each input's potential there. Their weighted sum
// is 0. There are none if the inputs are identical.
func (s *Solver) Potentials() (nodes []float64, potentials [][]float64) {
	if s.last.density == nil {
		return nil, nil
	}
	centre := s.centre(s.last.weights)
	potentials = make([][]float64, len(s.inputs))
	for cell, mass := range s.last.density {
		if mass <= 0 {
			continue
		}
		node := s.last.support.node(cell)
		for i, in := range s.inputs {
			f := s.unit * s.unit * s.last.potentials[i][cell]
			for a, x := range node {
				f += 2 * s.unit * x * (centre[a] - in.mean[a])
			}
			potentials[i] = append(potentials[i], f)
		}
	}
	return s.picture(s.last).Coords, potentials
}

// preview returns the picture of a stage that is small enough to be drawn before the next is ready.
func (s *Solver) preview(stage stage, done float64) *measure.Measure {
	const mostCells = 1 << 19
	if done == 1 || stage.support.cells() > mostCells {
		return nil
	}
	picture := s.picture(stage)
	return &picture
}

func (l *layout) identical() bool {
	measures := make([]measure.Measure, len(l.inputs))
	for i, in := range l.inputs {
		measures[i] = in.Measure
	}
	return model.Identical(measures)
}
