package solver

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/support"
)

// draw is one random candidate set.
type draw struct {
	sample []int
	recipe support.Recipe
	// twin is the index of the first draw with the same sample.
	twin int
}

// draws depends on the seed and on t, but not on which other values of t are asked for. It stops at the first
// draw that has too many candidates.
func (t *task) draws(method Method, level int) []draw {
	random := rand.New(rand.NewPCG(t.Seed, uint64(level)))
	byWeight := distuv.NewCategorical(t.weights, random)
	var draws []draw
	for len(draws) < t.Repeats {
		var d draw
		build := support.Draw
		switch method {
		case SubspaceSampling:
			d.sample, build = random.Perm(t.dim())[level:], support.Subspace
		case SubsetSampling:
			d.sample = random.Perm(len(t.measures))[:level]
		default:
			for range level {
				d.sample = append(d.sample, int(byWeight.Rand()))
			}
		}
		slices.Sort(d.sample)
		if d.twin = slices.IndexFunc(draws, func(other draw) bool { return slices.Equal(other.sample, d.sample) }); d.twin < 0 {
			d.twin, d.recipe = len(draws), build(t.measures, d.sample)
		}
		if draws = append(draws, d); d.recipe.Bound() > t.mostCandidates() {
			break
		}
	}
	return draws
}

func (t *task) samplingStep(method Method, level int) step {
	draws := t.draws(method, level)
	var size float64
	for _, d := range draws {
		size = max(size, d.recipe.Bound())
	}
	return newStep(method, level, size, t.guarantee(method, level), func(ctx context.Context, s *session) finding {
		winner := s.bestDraw(ctx, draws)
		winner.sample = slices.Clone(winner.sample)
		for at := 0; method != SubspaceSampling && at < len(winner.sample); at++ {
			winner.sample[at] = t.places[winner.sample[at]]
		}
		return winner
	})
}

// bestDraw solves each draw from a cold start, so that it gives just what Fixed gives on its candidates.
func (s *session) bestDraw(ctx context.Context, draws []draw) (winner finding) {
	var objectives []float64
	title, whole := s.stage, s.span
	for at, d := range draws {
		if d.twin != at {
			objectives = append(objectives, objectives[d.twin])
			continue
		}
		s.begin(fmt.Sprintf("%s, draw %d of %d", title, at+1, len(draws)), whole.part(at, len(draws)))
		drawCtx, release := s.searchTime(ctx, float64(len(draws)-at))
		found := s.solveOver(drawCtx, d.recipe, 0, nil)
		release()
		if found.Best == nil {
			break
		}
		objectives = append(objectives, found.Best.Objective)
		if model.Better(winner.Best, found.Best) != winner.Best {
			winner = found
			winner.sample = d.sample
		}
	}
	winner.draws, winner.partial = objectives, len(objectives) < len(draws)
	return winner
}
