package ground

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Euclidean is the Euclidean distance.
var Euclidean = &Cost{
	Name: "euclidean", Between: distance, Kernel: Roots, TabledDim: 6, centre: geometricMedian, Metric: true,
	DiscretisationError: length, TangentError: tangentError, PairShare: math.Min,
}

func distance(a, b []float64) float64 { return math.Sqrt(squares(a, b)) }

func length(v []float64) float64 { return math.Sqrt(squaredLength(v)) }

// tangentError bounds how far the distance to an atom, which is d at a ball's middle, lies there above its tangent from
// any point of the ball. That is d(1 − cos α), where the ball's radius spans the angle α at the atom. At a tuple's
// centre the tangents' slopes cancel, so these terms are all that the middle costs more.
func tangentError(radius, d float64) float64 {
	if d <= radius {
		return 2 * radius
	}
	return radius * radius / (d + math.Sqrt((d-radius)*(d+radius)))
}

const (
	// A median is settled once the pull on it is this share of the weights.
	settledPull = 1e-9
	medianSteps = 100
)

// geometricMedian descends by the steps of Barzilai and Borwein, and falls back on Weiszfeld's, which never go uphill.
// Neither reaches a median that is one of the points, so each point that becomes the nearest is tried as it is.
func geometricMedian(c *Centrer, centre []float64, points [][]float64, weights []float64) {
	dim := len(centre)
	total := floats.Sum(weights)
	memory := c.numbers(4 * dim)
	here := site{at: centre, pull: memory[:dim]}
	next := site{at: memory[dim : 2*dim], pull: memory[2*dim : 3*dim]}
	// settles also records the site's excess.
	settles := func(s *site) bool {
		// The cost is convex, and the median lies among the points.
		c.Excess = (s.force/total + float64(dim+len(points)+8)*0x1p-51) * s.furthest
		return s.force <= settledPull*total
	}
	tried := floats.MaxIdx(weights)
	copy(here.at, points[tried])
	here.survey(points, weights)
	if settles(&here) {
		return
	}
	mean(c, here.at, points, weights)
	here.survey(points, weights)
	step := here.safeStep
	for range medianSteps {
		if settles(&here) {
			break
		}
		if here.nearest != tried {
			tried = here.nearest
			copy(next.at, points[tried])
			next.survey(points, weights)
			if next.force == 0 || next.cost < here.cost {
				here, next = next, here
				step = here.safeStep
				continue
			}
		}
		floats.AddScaledTo(next.at, here.at, step, here.pull)
		next.survey(points, weights)
		if uphill := next.cost > here.cost*(1+0x1p-50); uphill && step > here.safeStep {
			step = max(here.safeStep, step/4)
			continue
		}
		change := floats.SubTo(memory[3*dim:], here.pull, next.pull)
		if curvature := floats.Dot(change, here.pull); curvature > 0 {
			step *= squaredLength(here.pull) / curvature
		} else {
			step *= 2
		}
		here, next = next, here
		step = max(step, here.safeStep)
	}
	settles(&here)
	copy(centre, here.at)
}

// site is a place for a median, and what the points do to it.
type site struct {
	at   []float64
	cost float64
	// pull is the direction of steepest descent, and force its length: the least slope of the cost.
	pull  []float64
	force float64
	// safeStep is the multiple of the pull that Weiszfeld takes.
	safeStep float64
	// furthest is the distance to the furthest point, and nearest the index of the nearest.
	furthest float64
	nearest  int
}

// survey fills in what the points do to the site.
func (s *site) survey(points [][]float64, weights []float64) {
	var held, stiffness, cost, furthest float64
	least := math.Inf(1)
	pull := s.pull[:len(s.at)]
	clear(pull)
	for at, point := range points {
		d := distance(s.at, point)
		if d < least {
			least, s.nearest = d, at
		}
		if d > furthest {
			furthest = d
		}
		if d == 0 {
			held += weights[at]
			continue
		}
		share := weights[at] / d
		cost += weights[at] * d
		stiffness += share
		for axis, x := range s.at {
			pull[axis] += share * (point[axis] - x)
		}
	}
	// Points at the site hold it back by up to their weight (Vardi and Zhang).
	whole := length(pull)
	s.force = max(0, whole-held)
	if held > 0 && whole > 0 {
		floats.Scale(s.force/whole, pull)
	}
	s.cost, s.furthest = cost, furthest
	s.safeStep = 1 / stiffness
}
