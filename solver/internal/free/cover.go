package free

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/pointset"
)

// Cover is the outcome of a search of all space by boxes.
type Cover struct {
	// Bound is proven to be at most v*.
	Bound float64
	// Complete says that the search reached its accuracy within its budget.
	Complete bool
	// Boxes counts those that were priced.
	Boxes int
	// Spots has, for each atom, the centre of the box that constrains its potential most.
	Spots []float64
}

const (
	// batchRows is about the number of boxes times inputs that are priced at once.
	batchRows = 1 << 19
	// A box is not split once its rebate is this share of the violation at its centre.
	rebateShare = 0.03
	// boxesAtOnce is the number of boxes in one task.
	boxesAtOnce = 1024
)

// search covers the centres of all tuples with boxes. A tuple whose centre is in a box costs at least its cost at
// the box's centre less a rebate: the ground cost from there to a corner. So potentials that are feasible at
// every box's centre, after its rebate, are feasible for every tuple.
type search struct {
	*model.Instance
	potentials []float64
	// values is set under W1, where a median's coordinates are atoms' coordinates, and boxes shrink to those.
	values   pointset.Values
	accuracy float64
	prices   model.Prices
	repaired []float64
	// nearby has the cost from each box to the nearest atom of each input, where the cost has a Bend.
	nearby model.Prices
	Cover
}

// Search proves a bound on v* from any potentials. It splits the boxes in which they may be infeasible until the
// rebate, which is what the bound loses, is at most accuracy, or until it has priced about budget boxes.
func Search(ctx context.Context, in *model.Instance, potentials []float64, accuracy float64, budget int) (Cover, error) {
	s := &search{Instance: in, potentials: potentials, accuracy: accuracy, repaired: slices.Repeat([]float64{math.Inf(1)}, in.Atoms())}
	s.Complete, s.Spots = true, make([]float64, in.Atoms()*in.Dim)
	if in.Cost.OnCoordinates {
		s.values = pointset.ValuesOf(in.Measures())
	}
	// Small levels are not worth a pass over all atoms each.
	level := s.rootBox()
	for range 8 {
		var halves []float64
		for box := range slices.Chunk(level, 2*in.Dim) {
			halves = s.split(halves, box)
		}
		level = halves
	}
	batch := max(2048, batchRows/len(in.Inputs)) * 2 * in.Dim
	for len(level) > 0 {
		count := len(level) / (2 * in.Dim)
		s.Boxes += count
		var next [][]float64
		for boxes := range slices.Chunk(level, batch) {
			halves, err := s.price(ctx, boxes, s.Boxes+count <= budget)
			if err != nil {
				return Cover{}, err
			}
			next = append(next, halves...)
		}
		level = slices.Concat(next...)
	}
	s.Bound = in.DualValue(s.repaired)
	return s.Cover, nil
}

// rootBox returns the lower and upper corner of a box that holds the centre of every tuple.
func (s *search) rootBox() []float64 {
	if s.Cost.Spherical {
		return []float64{-90, -180, 90, 180}
	}
	box := make([]float64, 2*s.Dim)
	for axis := range s.Dim {
		if s.Cost.Metric {
			box[axis], box[s.Dim+axis] = math.Inf(1), math.Inf(-1)
			for _, input := range s.Inputs {
				low, high := input.Box()
				box[axis], box[s.Dim+axis] = min(box[axis], low[axis]), max(box[s.Dim+axis], high[axis])
			}
			continue
		}
		var size float64
		for i, input := range s.Inputs {
			low, high := input.Box()
			box[axis] += s.Weights[i] * low[axis]
			box[s.Dim+axis] += s.Weights[i] * high[axis]
			size += s.Weights[i] * max(-low[axis], high[axis])
		}
		box[axis] -= s.Rounding() * size
		box[s.Dim+axis] += s.Rounding() * size
	}
	return box
}

// split appends the halves of a box, or the box itself where float64 cannot halve it.
func (s *search) split(boxes, box []float64) []float64 {
	low, high, widest := box[:s.Dim], box[s.Dim:], 0
	for axis := range low {
		if high[axis]-low[axis] > high[widest]-low[widest] {
			widest = axis
		}
	}
	if s.Cost.Spherical && widest == 1 && (high[1]-low[1])*widestParallel(box) < high[0]-low[0] {
		widest = 0
	}
	below := (low[widest] + high[widest]) / 2
	above := below
	if below <= low[widest] || below >= high[widest] {
		return append(boxes, box...)
	}
	if s.values != nil {
		at, _ := slices.BinarySearch(s.values[widest], above)
		below, above = s.values[widest][at-1], s.values[widest][at]
	}
	first := len(boxes)
	boxes = append(append(boxes, box...), box...)
	boxes[first+s.Dim+widest], boxes[first+2*s.Dim+widest] = below, above
	return boxes
}

// widestParallel returns the longest degree of longitude in a box on the globe, in degrees of latitude.
func widestParallel(box []float64) float64 { return ground.Parallel(max(0, box[0], -box[2])) }

// price returns, in parts, the halves of the boxes that need a closer look. It repairs the potentials for the rest.
func (s *search) price(ctx context.Context, boxes []float64, maySplit bool) (halves [][]float64, err error) {
	dim, count := s.Dim, len(boxes)/(2*s.Dim)
	centres := make([]float64, count*dim)
	s.Pool.Ranges(count, boxesAtOnce, func(from, to int) {
		for w := from; w < to; w++ {
			for axis := range dim {
				centres[w*dim+axis] = (boxes[2*w*dim+axis] + boxes[(2*w+1)*dim+axis]) / 2
			}
		}
	})
	cloud := nearest.NewCloudInOrder(s.Pool, dim, centres)
	if err := s.Price(ctx, &s.prices, cloud, s.potentials); err != nil {
		return nil, err
	}
	if s.Cost.Bend != nil {
		if err := s.Price(ctx, &s.nearby, cloud, make([]float64, s.Atoms())); err != nil {
			return nil, err
		}
	}
	halves = make([][]float64, (count+boxesAtOnce-1)/boxesAtOnce)
	coarse := make([]bool, len(halves))
	s.Pool.Ranges(count, boxesAtOnce, func(from, to int) {
		part := from / boxesAtOnce
		halves[part], coarse[part] = s.settle(boxes, centres, from, to, maySplit)
	})
	s.Complete = s.Complete && !slices.Contains(coarse, true)
	if !slices.ContainsFunc(s.prices.Reduced, func(reduced float64) bool { return reduced != model.Absent }) {
		return halves, nil
	}
	if err := s.CTransform(ctx, &s.prices, cloud, 0); err != nil {
		return nil, err
	}
	for atom, potential := range s.prices.Transformed {
		if potential < s.repaired[atom] {
			s.repaired[atom] = potential
			copy(s.Spots[atom*dim:], cloud.Point(int(s.prices.Tightest[atom][0])))
		}
	}
	return halves, nil
}

// bent returns a smaller rebate for a box that lies away from the atoms.
func (s *search) bent(rebate float64, w int) (sum float64) {
	down := 1 - s.Rounding()
	for i, weight := range s.Weights {
		sum += weight * s.Cost.Bend(rebate, s.nearby.Least[i][w]*down)
	}
	return sum / down
}

// settle takes each box's rebate off the reduced cost at its centre, or else splits the box and marks it absent.
// Coarse says that a box which needed splitting was settled as it is.
func (s *search) settle(boxes, centres []float64, from, to int, maySplit bool) (halves []float64, coarse bool) {
	dim, reducedCosts := s.Dim, s.prices.Reduced
	reach := make([]float64, dim)
	if maySplit {
		halves = make([]float64, 0, 4*dim*(to-from))
	}
	for w := from; w < to; w++ {
		box, reduced := boxes[2*dim*w:][:2*dim], reducedCosts[w]
		for axis, centre := range centres[dim*w:][:dim] {
			reach[axis] = max(centre-box[axis], box[dim+axis]-centre)
		}
		if s.Cost.Spherical {
			reach[1] *= widestParallel(box)
		}
		rebate := s.Cost.DiscretisationError(reach) * (1 + s.Rounding())
		if s.Cost.Bend != nil {
			rebate = min(rebate, s.bent(rebate, w))
		}
		if reduced < rebate && rebate > max(s.accuracy, -rebateShare*reduced) {
			if before := len(halves); maySplit {
				if halves = s.split(halves, box); len(halves) == before+2*len(box) {
					reducedCosts[w] = model.Absent
					continue
				}
				halves = halves[:before]
			}
			coarse = true
		}
		reducedCosts[w] = reduced - rebate
	}
	return halves, coarse
}
