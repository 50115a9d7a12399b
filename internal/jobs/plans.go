package jobs

import (
	"io"
	"math"

	"github.com/barycenter/barycenter/internal/task"

	"github.com/barycenter/barycenter/internal/store"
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
	block, _ := all.Stretch(b*blockArcs, end) // Memory is always there to be read.
	data := append(make([]byte, 0, 12*len(block.Mass)+16), packedFormat)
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
	all, parts := task.PlansOf(plans), make([]store.Part, blocksOf(plans))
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
	lengths := readSequence(d, make([]int, d.count(math.MaxInt32)), 1)
	arcs := 0
	for _, length := range lengths {
		if length < 0 {
			return task.Plans{}, errDamaged
		}
		arcs += length
	}
	var block transport.Plan
	held := -1
	decode := func(d *decoder, b int) error {
		n := min(blockArcs, arcs-b*blockArcs)
		block = transport.Plan{From: readSequence(d, make([]int, n), 1), To: readSequence(d, make([]int, n), 1), Mass: d.column(make([]float64, n), 1)}
		held = b
		return d.end()
	}
	return task.PlansInBlocks(lengths, func(arc int) (transport.Plan, int, error) {
		if b := arc / blockArcs; b != held && err == nil {
			if data, err = fetch(b); err == nil {
				d := newDecoder(data)
				if b == 0 {
					readSequence(d, make([]int, d.count(len(lengths))), 1)
				}
				err = decode(d, b)
			}
		}
		return block, held * blockArcs, err
	}), decode(d, 0)
}

func decodePlainPlans(d *decoder) (task.Plans, error) {
	indices := func(n int) []int {
		indices, last := make([]int, n), 0
		for i := range indices {
			last += d.int()
			indices[i] = last
		}
		return indices
	}
	plans := make([]transport.Plan, d.count(len(d.data)))
	for i := range plans {
		mass := d.floats()
		plans[i] = transport.Plan{Mass: mass, From: indices(len(mass)), To: indices(len(mass))}
	}
	return task.PlansOf(plans), d.end()
}
