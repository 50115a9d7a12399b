package method

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// sampler is a way to draw a random candidate set.
type sampler struct {
	sample func(p *Problem, random *rand.Rand, t int) []int
	recipe func([]measure.Measure, []int) support.Recipe
	// ofMeasures says that a sample lists measures, not axes.
	ofMeasures bool
}

var (
	byWeight = sampler{sample: drawByWeight, recipe: support.Draw, ofMeasures: true}
	distinct = sampler{sample: drawDistinct, recipe: support.Draw, ofMeasures: true}
	ofAxes   = sampler{sample: drawKeptAxes, recipe: support.Subspace}
)

func drawByWeight(p *Problem, random *rand.Rand, t int) (sample []int) {
	urn := distuv.NewCategorical(p.Weights, random)
	for range t {
		sample = append(sample, int(urn.Rand()))
	}
	return sample
}

func drawDistinct(p *Problem, random *rand.Rand, t int) []int {
	return random.Perm(len(p.Measures))[:t]
}

// drawKeptAxes draws the d − t axes whose coordinates come from one atom.
func drawKeptAxes(p *Problem, random *rand.Rand, t int) []int { return random.Perm(p.dim())[t:] }

// draw is one random candidate set.
type draw struct {
	sample []int
	recipe support.Recipe
	// twin is the index of the first draw with the same sample.
	twin int
}

// draws depends on the seed and on t, but not on which other values of t are asked for. It stops at the first
// draw that has too many candidates.
func (p *Problem) draws(from *sampler, t int) (draws []draw) {
	random := rand.New(rand.NewPCG(p.Seed, uint64(t)))
	for len(draws) < p.Repeats {
		d := draw{sample: from.sample(p, random, t)}
		slices.Sort(d.sample)
		d.twin = slices.IndexFunc(draws, func(other draw) bool { return slices.Equal(other.sample, d.sample) })
		if d.twin < 0 {
			d.twin = len(draws)
			d.recipe = from.recipe(p.Measures, d.sample)
		}
		draws = append(draws, d)
		if d.recipe.Bound() > p.mostCandidates() {
			break
		}
	}
	return draws
}

func (p *Problem) samplingStep(m method, t int) Step {
	draws := p.draws(m.sampler, t)
	s := p.orderStep(m, t)
	for at, d := range draws {
		s.Size = max(s.Size, d.recipe.Bound())
		if d.twin == at {
			s.draws++
		}
	}
	s.Run = func(ctx context.Context, w *Workspace) Finding {
		winner := w.bestDraw(ctx, draws)
		winner.Sample = slices.Clone(winner.Sample)
		if m.sampler.ofMeasures {
			for at, i := range winner.Sample {
				winner.Sample[at] = p.Places[i]
			}
		}
		return winner
	}
	return s
}

// bestDraw solves each draw from a cold start, so that it gives just what Fixed gives on its candidates.
func (w *Workspace) bestDraw(ctx context.Context, draws []draw) (winner Finding) {
	var objectives []float64
	for at, d := range draws {
		if d.twin != at {
			objectives = append(objectives, objectives[d.twin])
			continue
		}
		w.Substage(fmt.Sprintf("draw %d of %d", at+1, len(draws)), at, len(draws))
		drawCtx, release := w.SearchTime(ctx, float64(len(draws)-at))
		found := w.solveOver(drawCtx, d.recipe, lpRun{})
		release()
		if found.Best == nil {
			break
		}
		objectives = append(objectives, found.Best.Objective)
		if model.Better(winner.Best, found.Best) != winner.Best {
			winner = found
			winner.Sample = d.sample
		}
	}
	winner.Draws = objectives
	winner.Partial = len(objectives) < len(draws)
	return winner
}
