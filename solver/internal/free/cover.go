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
	// Spots has, for each atom, the middle of the box that constrains its potential most.
	Spots []float64
}

const (
	// batchRows is about the number of boxes times inputs that are priced at once.
	batchRows = 1 << 19
	// A box is not split once its discretisation error is this share of the violation at its middle.
	errorShare = 0.03
	// firstSplits is how often the root box is halved before any is priced. So few boxes are not worth a pass over all
	// atoms.
	firstSplits = 8
	// boxesAtOnce is the number of boxes in one task.
	boxesAtOnce = 1024
)

// search covers the centres of all tuples with boxes. A tuple whose centre is in a box costs at least its cost at the
// box's middle, less the discretisation error: the ground cost from there to a corner. So potentials that are feasible
// at every box's middle, with that error taken off, are feasible for every tuple.
//
// A box is its lower corner and then its upper one, and a list of boxes has them one after another.
type search struct {
	*model.Instance
	potentials []float64
	// values is set under W1, where a median's coordinates are atoms' coordinates, and boxes shrink to those.
	values   pointset.Values
	accuracy float64
	prices   model.Prices
	// feasible has each atom's least c-transform over the boxes that are settled.
	feasible []float64
	// nearby has the cost from each box to the nearest atom of each input, where the cost has a TangentError.
	nearby model.Prices
	Cover
}

// Search proves a bound on v* from any potentials. It splits the boxes in which they may be infeasible until the
// discretisation error, which is what the bound loses, is at most accuracy, or until it has priced about budget boxes.
func Search(
	ctx context.Context, in *model.Instance, potentials []float64, accuracy float64, budget int,
) (Cover, error) {
	s := &search{Instance: in, potentials: potentials, accuracy: accuracy}
	s.feasible = slices.Repeat([]float64{math.Inf(1)}, in.Atoms())
	s.Cover = Cover{Complete: true, Spots: make([]float64, in.Atoms()*in.Dim)}
	if in.Cost.OnCoordinates {
		s.values = pointset.ValuesOf(in.Measures())
	}
	open := s.rootBox()
	for range firstSplits {
		var halves []float64
		for box := range slices.Chunk(open, 2*in.Dim) {
			halves = s.split(halves, box)
		}
		open = halves
	}
	batch := max(2048, batchRows/len(in.Inputs)) * 2 * in.Dim
	for len(open) > 0 {
		count := len(open) / (2 * in.Dim)
		s.Boxes += count
		maySplit := s.Boxes+count <= budget
		var next [][]float64
		for boxes := range slices.Chunk(open, batch) {
			halves, err := s.price(ctx, boxes, maySplit)
			if err != nil {
				return Cover{}, err
			}
			next = append(next, halves...)
		}
		open = slices.Concat(next...)
	}
	s.Bound = in.DualValue(s.feasible)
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
	low, high := box[:s.Dim], box[s.Dim:]
	var widest int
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

// price returns, in parts, the halves of the boxes that need a closer look. It takes the c-transform over the rest.
func (s *search) price(ctx context.Context, boxes []float64, maySplit bool) (halves [][]float64, err error) {
	dim, count := s.Dim, len(boxes)/(2*s.Dim)
	middles := make([]float64, count*dim)
	s.Pool.Ranges(count, boxesAtOnce, func(from, to int) {
		for w := from; w < to; w++ {
			for axis := range dim {
				middles[w*dim+axis] = (boxes[2*w*dim+axis] + boxes[(2*w+1)*dim+axis]) / 2
			}
		}
	})
	cloud := nearest.NewCloudInOrder(s.Pool, dim, middles)
	if err := s.Price(ctx, &s.prices, cloud, s.potentials); err != nil {
		return nil, err
	}
	if s.Cost.TangentError != nil {
		if err := s.Price(ctx, &s.nearby, cloud, make([]float64, s.Atoms())); err != nil {
			return nil, err
		}
	}
	halves = make([][]float64, (count+boxesAtOnce-1)/boxesAtOnce)
	coarse := make([]bool, len(halves))
	s.Pool.Ranges(count, boxesAtOnce, func(from, to int) {
		part := from / boxesAtOnce
		halves[part], coarse[part] = s.settle(boxes, middles, from, to, maySplit)
	})
	s.Complete = s.Complete && !slices.Contains(coarse, true)
	if !slices.ContainsFunc(s.prices.Reduced, func(reduced float64) bool { return reduced != model.Absent }) {
		return halves, nil
	}
	if err := s.CTransform(ctx, &s.prices, cloud, 0); err != nil {
		return nil, err
	}
	for atom, potential := range s.prices.Transformed {
		if potential < s.feasible[atom] {
			s.feasible[atom] = potential
			copy(s.Spots[atom*dim:], cloud.Point(int(s.prices.Tightest[atom][0])))
		}
	}
	return halves, nil
}

// errorAwayFromAtoms bounds the discretisation error of box w by its distance from the atoms, given the plain bound.
func (s *search) errorAwayFromAtoms(plain float64, w int) (sum float64) {
	down := 1 - s.Rounding()
	for i, weight := range s.Weights {
		sum += weight * s.Cost.TangentError(plain, s.nearby.Least[i][w]*down)
	}
	return sum / down
}

// settle takes each box's discretisation error off the reduced cost at its middle, or else splits the box and marks it
// absent. Coarse says that a box which needed splitting was settled as it is.
func (s *search) settle(boxes, middles []float64, from, to int, maySplit bool) (halves []float64, coarse bool) {
	dim, reducedCosts := s.Dim, s.prices.Reduced
	reach := make([]float64, dim)
	if maySplit {
		halves = make([]float64, 0, 4*dim*(to-from))
	}
	for w := from; w < to; w++ {
		box, reduced := boxes[2*dim*w:][:2*dim], reducedCosts[w]
		for axis, middle := range middles[dim*w:][:dim] {
			reach[axis] = max(middle-box[axis], box[dim+axis]-middle)
		}
		if s.Cost.Spherical {
			reach[1] *= widestParallel(box)
		}
		boxError := s.Cost.DiscretisationError(reach) * (1 + s.Rounding())
		if s.Cost.TangentError != nil {
			boxError = min(boxError, s.errorAwayFromAtoms(boxError, w))
		}
		mayBeInfeasible := reduced < boxError
		tooCoarse := mayBeInfeasible && boxError > max(s.accuracy, -errorShare*reduced)
		if tooCoarse && maySplit {
			before := len(halves)
			halves = s.split(halves, box)
			if len(halves) == before+2*len(box) {
				reducedCosts[w] = model.Absent
				continue
			}
			halves = halves[:before] // The box is too small to halve.
		}
		coarse = coarse || tooCoarse
		reducedCosts[w] = reduced - boxError
	}
	return halves, coarse
}
