package jobs

import (
	"io"
	"math"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/transport"
)

// A run's plans are stored as one list of arcs, plan after plan, in blocks of blockArcs. Reading them therefore
// takes the memory of one block. A block is a sequence each of the sources and the targets, and a column of
// the masses. The first starts with the number of plans, and the sequence of their lengths.
//
// The plain format has one part: the number of plans, and for each the list of its masses, and then a varint
// for each step between its sources, and between its targets.
const blockArcs = 1 << 16

func arcsOf(plans []transport.Plan) (arcs int) {
	for _, plan := range plans {
		arcs += len(plan.Mass)
	}
	return arcs
}

func blocksOf(plans []transport.Plan) int { return max(1, (arcsOf(plans)+blockArcs-1)/blockArcs) }

func encodeBlock(plans []transport.Plan, all task.Plans, b int) []byte {
	end := min((b+1)*blockArcs, arcsOf(plans))
	block, _ := all.Stretch(b*blockArcs, end) // Plans in memory cannot fail to be read.
	const usualArcBytes, headerBytes = 12, 16
	data := make([]byte, 0, usualArcBytes*len(block.Mass)+headerBytes)
	data = append(data, packedFormat)
	if b == 0 {
		lengths := make([]int, all.Len())
		for i := range lengths {
			lengths[i] = all.Arcs(i)
		}
		data = appendInt(data, len(lengths))
		data = appendSequence(data, lengths)
	}
	data = appendSequence(data, block.From)
	data = appendSequence(data, block.To)
	return appendColumn(data, block.Mass, 1)
}

// planParts returns the blocks of a run's plans. While one is being saved, other cores encode the next few.
func planParts(run int, plans []transport.Plan) []store.Part {
	const ahead = 8
	all := task.PlansOf(plans)
	parts := make([]store.Part, blocksOf(plans))
	// coming has a channel for each block that is being encoded.
	coming := make([]chan []byte, len(parts))
	for b := range parts {
		parts[b] = store.Part{Name: blockName(run, b), Encode: func(w io.Writer) error {
			for next := b; next < min(b+ahead, len(parts)); next++ {
				if coming[next] == nil {
					done := make(chan []byte, 1)
					coming[next] = done
					go func() { done <- encodeBlock(plans, all, next) }()
				}
			}
			data := <-coming[b]
			// A save that fails asks again.
			coming[b] = nil
			_, err := w.Write(data)
			return err
		}}
	}
	return parts
}

// decodePlans fetches the first block, and the others when they are needed.
func decodePlans(fetch func(block int) ([]byte, error)) (task.Plans, error) {
	data, err := fetch(0)
	if err != nil {
		return task.Plans{}, err
	}
	d := newDecoder(data)
	if d.format == plainFormat {
		return decodePlainPlans(d)
	}
	count := d.count(math.MaxInt32)
	lengths := readSequence(d, make([]int, count), 1)
	reader := &blockReader{fetch: fetch, plans: count}
	for _, length := range lengths {
		if length < 0 {
			return task.Plans{}, errDamaged
		}
		reader.arcs += length
	}
	return task.PlansInBlocks(lengths, reader.blockAt), reader.decode(d, 0)
}

// blockReader holds one block of a run's plans at a time.
type blockReader struct {
	fetch       func(block int) ([]byte, error)
	plans, arcs int
	// block is the one in hand, and held is its index.
	block transport.Plan
	held  int
	// err ends the reading for good.
	err error
}

// blockAt is as task.PlansInBlocks asks.
func (r *blockReader) blockAt(arc int) (block transport.Plan, first int, err error) {
	if b := arc / blockArcs; b != r.held && r.err == nil {
		r.err = r.load(b)
	}
	return r.block, r.held * blockArcs, r.err
}

func (r *blockReader) load(b int) error {
	data, err := r.fetch(b)
	if err != nil {
		return err
	}
	d := newDecoder(data)
	if b == 0 {
		// Pass over the plans' lengths, which are known.
		readSequence(d, make([]int, d.count(r.plans)), 1)
	}
	return r.decode(d, b)
}

// decode reads the arcs of block b.
func (r *blockReader) decode(d *decoder, b int) error {
	arcs := min(blockArcs, r.arcs-b*blockArcs)
	r.block.From = readSequence(d, make([]int, arcs), 1)
	r.block.To = readSequence(d, make([]int, arcs), 1)
	r.block.Mass = d.column(make([]float64, arcs), 1)
	r.held = b
	return d.end()
}

func decodePlainPlans(d *decoder) (task.Plans, error) {
	indices := func(n int) []int {
		indices := make([]int, n)
		last := 0
		for i := range indices {
			last += d.int()
			indices[i] = last
		}
		return indices
	}
	plans := make([]transport.Plan, d.count(len(d.data)))
	for i := range plans {
		plan := &plans[i]
		plan.Mass = d.floats()
		plan.From = indices(len(plan.Mass))
		plan.To = indices(len(plan.Mass))
	}
	return task.PlansOf(plans), d.end()
}
