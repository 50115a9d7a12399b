package sparse

import (
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/sampleuv"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/measure"
)

const (
	// guesses is the number of clusterings that are improved. Each is the best of several by its own cost.
	guesses     = 4
	clusterings = 8
	lloydRounds = 30
	// roughTolerance is enough to tell a better support from a worse one.
	roughTolerance = 1e-3
)

// guess finds incumbents by clustering the barycenter that has no limit. From each clustering it alternates between
// the best masses and moving the atoms, and from the best of all it tries swaps.
func (s *search) guess(ctx context.Context, dense *model.Barycenter) {
	late, release := model.WithGrace(ctx)
	defer release()
	random := rand.New(rand.NewPCG(1, uint64(s.maxAtoms)))
	cloud := nearest.NewCloud(s.Pool, s.Dim, dense.Coords)
	for attempt := range guesses {
		if attempt > 0 && !s.mayGuess(ctx) {
			break
		}
		// The first attempt takes one clustering, so that there is soon an incumbent.
		best := s.cluster(late, cloud, dense.Masses, random)
		for try := 1; try < clusterings && attempt > 0 && ctx.Err() == nil; try++ {
			if c := s.cluster(ctx, cloud, dense.Masses, random); c.cost < best.cost {
				best = c
			}
		}
		support := s.snap(late, best.centres)
		if late.Err() != nil {
			return
		}
		for j, c := range best.group {
			best.group[j] = support[c]
		}
		merged := s.Draft(dense).Regroup(s.Pool, best.group, s.candidates.Coords)
		if b, err := s.Finish(late, merged); err == nil {
			s.offer(b)
		}
		s.improve(ctx, support)
	}
	s.swap(ctx, dense.Measure, random)
}

// improve alternates masses and moves for as long as that gains.
func (s *search) improve(ctx context.Context, support []int32) {
	var last *model.Barycenter
	for ctx.Err() == nil {
		b := s.weigh(ctx, support, max(s.tolerance, roughTolerance)).Best
		if b == nil || model.Better(last, b) == last || !s.mayGuess(ctx) {
			return
		}
		moved := s.snap(ctx, free.Recentre(s.Instance, s.Draft(b)).Coords)
		if slices.Equal(inOrder(moved), inOrder(support)) {
			return
		}
		last, support = b, moved
	}
}

// swap moves one of the incumbent's atoms, most likely a light one, to a place that is far from the others.
func (s *search) swap(ctx context.Context, dense measure.Measure, random *rand.Rand) {
	const patience = 12
	for failures := 0; failures < patience && s.Best != nil && s.mayGuess(ctx); failures++ {
		before := s.Best
		coords := slices.Clone(before.Coords)
		if before.Len() == s.maxAtoms {
			a, b := random.IntN(before.Len()), random.IntN(before.Len())
			if before.Masses[b] < before.Masses[a] {
				a = b
			}
			coords = slices.Delete(coords, a*s.Dim, (a+1)*s.Dim)
		}
		need := s.assign(ctx, nearest.NewCloud(s.Pool, s.Dim, dense.Coords), before.Coords).Least
		for j, mass := range dense.Masses {
			need[j] *= mass
		}
		if j, ok := sampleuv.NewWeighted(need, random).Take(); ok {
			s.improve(ctx, s.snap(ctx, append(coords, dense.Point(j)...)))
		}
		if s.Best.Objective < before.Objective*(1-roughTolerance/10) {
			failures = -1
		}
	}
}

// assign finds the nearest site to each point. If the context ends, some are site 0.
func (s *search) assign(ctx context.Context, points *nearest.Cloud, sites []float64) nearest.Search {
	search, _ := nearest.Closest(ctx, s.Pool, s.Cost, points, nearest.NewCloud(s.Pool, s.Dim, sites))
	return search
}

// snap returns the nearest candidate to each point. If the context ends, some are candidate 0.
func (s *search) snap(ctx context.Context, coords []float64) []int32 {
	search, _ := nearest.Closest(ctx, s.Pool, s.Cost, nearest.NewCloud(s.Pool, s.Dim, coords), s.candidates)
	support := make([]int32, len(search.Picks))
	for j, picks := range search.Picks {
		support[j] = picks[0]
	}
	return support
}

type clustering struct {
	centres []float64
	group   []int32
	cost    float64
}

// cluster runs Lloyd's method from the seeds of k-means++.
func (s *search) cluster(ctx context.Context, points *nearest.Cloud, masses []float64, random *rand.Rand) clustering {
	c := clustering{centres: s.seeds(ctx, points, masses, random), group: make([]int32, points.Len())}
	centrer := ground.Centrer{Cost: s.Cost}
	moved := true
	for round := 0; round < lloydRounds && moved && ctx.Err() == nil; round++ {
		found := s.assign(ctx, points, c.centres)
		count := len(c.centres) / s.Dim
		members, weights := make([][][]float64, count), make([][]float64, count)
		c.cost = 0
		moved = false
		for j, picks := range found.Picks {
			g := picks[0]
			moved = moved || c.group[j] != g
			c.group[j] = g
			members[g] = append(members[g], points.Point(j))
			weights[g] = append(weights[g], masses[j])
			c.cost += masses[j] * found.Least[j]
		}
		for g := range members {
			if len(members[g]) > 0 {
				centrer.Centre(c.centres[g*s.Dim:][:s.Dim], members[g], weights[g])
			}
		}
	}
	return c
}

// seeds draws each centre by mass times the cost to the nearest one so far.
func (s *search) seeds(
	ctx context.Context, points *nearest.Cloud, masses []float64, random *rand.Rand,
) (centres []float64) {
	need := slices.Clone(masses)
	for len(centres) == 0 || (len(centres) < s.maxAtoms*s.Dim && ctx.Err() == nil) {
		seed, ok := sampleuv.NewWeighted(need, random).Take()
		if !ok {
			break
		}
		for j, mass := range masses {
			cost := mass * s.Cost.Between(points.Point(j), points.Point(seed))
			if len(centres) == 0 || cost < need[j] {
				need[j] = cost
			}
		}
		centres = append(centres, points.Point(seed)...)
	}
	return centres
}
