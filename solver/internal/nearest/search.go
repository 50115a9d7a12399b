package nearest

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// Picks lists a point's best sites, best first. Unused places hold None.
type Picks [4]int32

// None marks an unused place in Picks.
const None = -1

// Search is one c-transform.
type Search struct {
	Cost          *ground.Cost
	Points, Sites *Cloud
	// Reversed says that mass moves from the sites to the points. Only a table's cost can tell.
	Reversed bool
	// Potentials has a finite number for each site.
	Potentials []float64
	// Least receives min_j cost(w, x_j) − Potentials[j] for each point w.
	Least []float64
	// Picks, unless nil, receives each point's best site, and the next best that are within Margin of it.
	Picks  []Picks
	Margin float64
	// Below, unless nil, limits Picks to the points whose Least is below their entry here. Others' may be stale.
	Below []float64
}

// Run carries out the searches side by side. If it returns the context's error, their results are incomplete.
func Run(ctx context.Context, pool *workpool.Pool, searches ...Search) error {
	type task struct {
		search *Search
		root   int32
	}
	var tasks []task
	for s := range searches {
		search := &searches[s]
		if search.Cost.Spherical {
			inSpace := *search
			inSpace.Points = search.Points.inSpace(pool)
			inSpace.Sites = search.Sites.inSpace(pool)
			search = &inSpace
		}
		for _, root := range search.Points.parts {
			tasks = append(tasks, task{search, root})
		}
	}
	pool.Each(len(tasks), func(i int) {
		w, ok := walkers.Get().(*walker)
		if !ok {
			w = &walker{}
		}
		w.Search = tasks[i].search
		if w.Cost.Table != nil {
			w.lookUp(ctx, tasks[i].root)
		} else {
			w.start(ctx, tasks[i].root)
		}
		w.Search = nil
		walkers.Put(w)
	})
	return ctx.Err()
}

var walkers sync.Pool

// siteList holds sites in Dim+2 rows of stride numbers: each axis, the potentials, and the sites' indices as
// raw bits. Up to the next multiple of 4, it is padded with sites that never win.
type siteList struct {
	rows          []float64
	stride, count int
}

// walker holds the memory of one descent through a tree.
type walker struct {
	*Search
	kernels *kernels
	// byDepth has the rows of one site list for each depth.
	byDepth [][]float64
	centre  []float64
	// ends holds four numbers for each axis, which describe a box and its champion to the kernels.
	ends []float64
	// pauses has, for each depth, how many more nodes go unfiltered.
	pauses        [32]int
	least, inTile [leafSize]float64
	keys          [lanes * len(Picks{})]uint64
	// columns is for a table's cost, which needs none of the above.
	columns columns
}

const (
	// shortList is the length below which filtering costs more than it saves.
	shortList = 8
	// A tile of sites has about so many coordinates, and fits the cache.
	tileCoordinates = 16 << 10
	// A list of more coordinates than this takes long enough to be worth a look at the context.
	slowCoordinates = 2048
	// Filtering a list takes as long as trying it at filterPoints points. In many dimensions it often saves less. Where
	// it did on a list above longList, the next filterPause nodes of that depth go without. No result changes by that.
	filterPoints, longList, filterPause = 12, 128, 7
)

// start searches the subtree of a root, from the list of all sites.
func (w *walker) start(ctx context.Context, root int32) {
	w.kernels = &chosen.of[w.Cost.Kernel]
	dim, n := w.Sites.Dim, w.Sites.Len()
	if len(w.centre) != dim {
		w.centre, w.ends = make([]float64, dim), make([]float64, 4*dim)
	}
	list := w.listAt(0, n)
	list.count = n
	for axis := range dim {
		copy(list.rows[axis*list.stride:], w.Sites.byAxis[axis*n:(axis+1)*n])
	}
	copy(list.rows[dim*list.stride:], w.Potentials[:n])
	indices := list.rows[(dim+1)*list.stride:][:n]
	for j := range indices {
		indices[j] = math.Float64frombits(uint64(j))
	}
	list.pad(dim)
	clear(w.pauses[:])
	w.descend(ctx, root, list, 1)
}

// listAt returns an empty list in the memory for a depth.
func (w *walker) listAt(depth, capacity int) siteList {
	// An odd number of cache lines in a row keeps the rows from evicting each other.
	stride := (capacity+11)&^7 | 8
	for len(w.byDepth) <= depth {
		w.byDepth = append(w.byDepth, nil)
	}
	if size := stride * (w.Sites.Dim + 2); len(w.byDepth[depth]) < size {
		w.byDepth[depth] = make([]float64, size+size/4)
	}
	return siteList{rows: w.byDepth[depth], stride: stride}
}

func (l siteList) pad(dim int) {
	for j := l.count; j%4 != 0; j++ {
		for axis := range dim {
			l.rows[axis*l.stride+j] = 0
		}
		l.rows[dim*l.stride+j] = math.Inf(-1)
	}
}

func (w *walker) descend(ctx context.Context, at int32, list siteList, depth int) {
	if list.count*w.Sites.Dim > slowCoordinates && ctx.Err() != nil {
		return
	}
	n := &w.Points.nodes[at]
	pause := &w.pauses[min(depth, len(w.pauses)-1)]
	if *pause > 0 {
		*pause--
	} else if list.count > shortList {
		before := list.count
		list = w.filter(at, list, depth)
		savedPairs := (before - list.count) * int(n.to-n.from)
		if before > longList && savedPairs < before*filterPoints {
			*pause = filterPause
		}
	}
	if n.second == 0 {
		w.tryAll(n, list)
		return
	}
	w.descend(ctx, at+1, list, depth+1)
	w.descend(ctx, n.second, list, depth+1)
}

// filter drops the sites that the champion, the best at the box's centre, beats by more than the margin all
// over the box.
func (w *walker) filter(at int32, list siteList, depth int) siteList {
	dim := w.Sites.Dim
	low, high := w.Points.box(at)
	for axis := range w.centre {
		w.centre[axis] = (low[axis] + high[axis]) / 2
	}
	champion := w.kernels.champion(list.rows, list.stride, list.count, w.centre)
	potential := list.rows[dim*list.stride+champion]
	rest, size := w.kernels.bar(w, low, high, list, champion)
	rounding := Rounding(dim) * (math.Abs(potential) + size)
	limit := min(w.Margin-potential+rest+rounding, math.MaxFloat64)
	kept := w.listAt(depth, list.count)
	kept.count = w.kernels.keep(list.rows, list.stride, list.count, w.ends, limit, kept.rows, kept.stride)
	kept.pad(dim)
	return kept
}

// Rounding bounds the error of a cost less a potential, relative to the sum of their magnitudes.
func Rounding(dim int) float64 { return float64(2*dim+8) * 0x1p-52 }

// tryAll tries every site of the list at every point of a leaf.
func (w *walker) tryAll(leaf *node, list siteList) {
	dim := w.Sites.Dim
	order := w.Points.Order[leaf.from:leaf.to]
	least := w.least[:(len(order)+lanes-1)/lanes*lanes]
	packed := w.Points.packed[leaf.packedAt:][:len(least)*dim]
	// A tile of sites stays in the cache while the leaf's points pass by.
	tile := max(4, tileCoordinates/dim&^3)
	w.kernels.least(list.rows, list.stride, min(tile, list.count), dim, packed, least)
	for first := tile; first < list.count; first += tile {
		inTile := w.inTile[:len(least)]
		w.kernels.least(list.rows[first:], list.stride, min(tile, list.count-first), dim, packed, inTile)
		for at, value := range inTile {
			least[at] = min(least[at], value)
		}
	}
	for at, point := range order {
		w.Least[point] = least[at]
	}
	if w.Picks == nil {
		return
	}
	wanted := func(point int32) bool { return w.Below == nil || w.Least[point] < w.Below[point] }
	for first := 0; first < len(order); first += lanes {
		group := order[first:min(first+lanes, len(order))]
		if slices.ContainsFunc(group, wanted) {
			w.pick(list, group, packed[first*dim:], least[first:first+lanes])
		}
	}
}

// pick sets the Picks of one group of points, whose least values are known.
func (w *walker) pick(list siteList, group []int32, packed, least []float64) {
	limit := math.Float64bits(min(w.Margin, math.MaxFloat64)) >> 32
	for at := range w.keys {
		w.keys[at] = (limit + 1) << 32
	}
	w.kernels.rank(list.rows, list.stride, list.count, w.Sites.Dim, packed, least, w.keys[:])
	for lane, point := range group {
		picks := &w.Picks[point]
		for place := range picks {
			key := w.keys[place*lanes+lane]
			// The shift fills the index with ones, which is None, where the excess is above the limit.
			picks[place] = int32(key) | int32(int64(limit-key>>32)>>63)
		}
	}
}

// Closest runs the search without potentials, which finds the nearest site to each point.
func Closest(ctx context.Context, pool *workpool.Pool, cost *ground.Cost, points, sites *Cloud) (Search, error) {
	search := Search{
		Cost: cost, Points: points, Sites: sites, Potentials: make([]float64, sites.Len()),
		Least: make([]float64, points.Len()), Picks: make([]Picks, points.Len()),
	}
	return search, Run(ctx, pool, search)
}
