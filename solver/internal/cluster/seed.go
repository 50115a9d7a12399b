package cluster

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// Start picks centres as greedy k-means++ does (Arthur and Vassilvitskii, 2007): it draws a few inputs by their cost to
// the centres so far, and takes the one that lowers the objective most. If the context ends, it groups the inputs by
// their means and spreads instead, and leaves the clusters without centres.
func Start(ctx context.Context, problem Problem) *Partition {
	p := &Partition{Problem: problem}
	p.inputs = make([]input, len(p.Inputs))
	p.centres = make([]centre, p.Clusters)
	p.Pool.Each(len(p.inputs), func(i int) {
		p.inputs[i] = input{
			shape:     p.newShape(p.Inputs[i]),
			transport: network.Solution{Cost: math.Inf(1)},
			to:        make([]pair, p.Clusters),
		}
	})
	p.centres[0].size = len(p.inputs)
	random := rand.New(rand.NewPCG(p.Seed, 0))
	var round Round
	for range p.Clusters {
		solved, err := p.addCentre(ctx, p.bestDraw(ctx, random))
		if err != nil {
			p.groupByMoments()
			return p
		}
		round.Solved += solved
	}
	round.Objective = p.Objective()
	round.Moved = len(p.inputs)
	p.Watch(round)
	return p
}

// candidate is an input that may become a centre.
type candidate struct {
	input int
	shape
	// to has what is known of its cost to each input.
	to []pair
	// objective is about what the objective would become.
	objective float64
}

// bestDraw draws a few inputs, by their weight times their cost, and returns the one that promises to gain most.
func (p *Partition) bestDraw(ctx context.Context, random *rand.Rand) (best candidate) {
	odds := slices.Clone(p.Weights)
	if len(p.Seeds) > 0 {
		for i := range odds {
			odds[i] *= p.inputs[i].transport.Cost
		}
	}
	for _, seed := range p.Seeds {
		odds[seed] = 0
	}
	if floats.Max(odds) == 0 {
		return p.newCandidate(p.farthestUnused())
	}
	floats.CumSum(odds, odds)
	draw := func() int {
		drawn := max(math.SmallestNonzeroFloat64, random.Float64()*odds[len(odds)-1])
		at, _ := slices.BinarySearch(odds, drawn)
		return at
	}
	if len(p.Seeds) == 0 {
		return p.newCandidate(draw())
	}
	for trial := range 2 + int(math.Log(float64(p.Clusters))) {
		c := p.newCandidate(draw())
		p.appraise(ctx, &c)
		if trial == 0 || c.objective < best.objective {
			best = c
		}
	}
	return best
}

// farthestUnused returns the input farthest from its centre, of those that are no seeds.
func (p *Partition) farthestUnused() int {
	costs := make([]float64, len(p.inputs))
	for i := range costs {
		costs[i] = p.inputs[i].transport.Cost
	}
	for _, seed := range p.Seeds {
		costs[seed] = -1
	}
	return floats.MaxIdx(costs)
}

// newCandidate makes an input small enough to be a centre.
func (p *Partition) newCandidate(i int) candidate {
	c := candidate{input: i, shape: p.inputs[i].shape, to: make([]pair, len(p.inputs))}
	group := 1
	for c.Len() > group*smallAtoms {
		group *= 2
	}
	if group > 1 {
		c.shape = p.newShape(c.Coarsen(p.Cost, group).Measure())
	}
	return c
}

// appraise judges a candidate by lower bounds on its costs, which are close enough to choose by.
func (p *Partition) appraise(ctx context.Context, c *candidate) {
	// The input that the candidate stands for has bounds to the centres so far, and the triangle inequality passes them
	// on.
	from := &p.inputs[c.input]
	var coarse float64 // The cost between the candidate and that input.
	if c.Len() < from.Len() {
		solution, _ := p.transport(ctx, p.Pool, c.shape, from.shape) // It fails only if the context has ended.
		coarse = solution.Cost
	}
	costs := make([]float64, len(p.inputs))
	p.Pool.Each(len(costs), func(i int) {
		in, known := &p.inputs[i], &c.to[i]
		own := in.transport.Cost
		if ctx.Err() != nil {
			return
		}
		betweenInputs := p.apart(from.to[in.cluster].lower, own)
		known.lower = max(p.apart(betweenInputs, coarse), p.byMeans(c.shape, in.shape))
		p.tighten(ctx, known, c.shape, in.shape, 1, own)
		if in.sorted != nil && known.lower < own {
			known.lower = network.Monotone(p.Cost, *c.sorted, *in.sorted).Cost
		}
		costs[i] = min(own, known.lower)
	})
	c.objective = floats.Dot(p.Weights, costs)
}

// addCentre gives the next cluster its centre, and the inputs that are nearer to it. A seed stays in its own cluster.
func (p *Partition) addCentre(ctx context.Context, c candidate) (solved int, err error) {
	cluster := len(p.Seeds)
	p.Seeds = append(p.Seeds, c.input)
	p.centres[cluster].shape = c.shape
	p.centres[cluster].moves = 1
	choices := make([]choice, len(p.inputs))
	p.Pool.Nested(len(choices), func(i int, pool *workpool.Pool) {
		in := &p.inputs[i]
		in.to[cluster] = c.to[i]
		found := &choices[i]
		switch {
		case cluster == 0 || i == c.input:
			*found = choice{cluster: cluster, solved: 1, err: ctx.Err()}
			if found.err == nil {
				found.transport, found.err = p.transport(ctx, pool, c.shape, in.shape)
				in.to[cluster].learn(found.transport, 1)
			}
		case p.Seeds[in.cluster] != i:
			*found = p.choose(ctx, pool, in, cluster, cluster+1)
		}
	})
	for i, found := range choices {
		solved += found.solved
		err = cmp.Or(err, found.err)
		if found.cluster == cluster {
			p.move(&p.inputs[i], found)
		}
	}
	return solved, err
}

// groupByMoments takes each input as a point: its mean, and its spread along each axis. It picks seeds farthest first.
func (p *Partition) groupByMoments() {
	points := make([][]float64, len(p.inputs))
	p.Pool.Each(len(points), func(i int) {
		in := &p.inputs[i]
		spread := make([]float64, in.Dim)
		for j, mass := range in.Masses {
			for axis, x := range in.Point(j) {
				spread[axis] += mass * (x - in.mean[axis]) * (x - in.mean[axis])
			}
		}
		for axis := range spread {
			spread[axis] = math.Sqrt(spread[axis])
		}
		points[i] = slices.Concat(in.mean, spread)
		in.cluster, in.transport = 0, network.Solution{}
		clear(in.to)
	})
	clear(p.centres)
	distances := slices.Repeat([]float64{math.Inf(1)}, len(points))
	p.Seeds = p.Seeds[:0]
	for cluster := range p.Clusters {
		seed := floats.MaxIdx(distances)
		p.Seeds = append(p.Seeds, seed)
		p.inputs[seed].cluster = cluster
		distances[seed] = -1
		for i, point := range points {
			if distance := floats.Distance(point, points[seed], 2); distance < distances[i] {
				distances[i], p.inputs[i].cluster = distance, cluster
			}
		}
	}
	for i := range p.inputs {
		p.centres[p.inputs[i].cluster].size++
	}
}
