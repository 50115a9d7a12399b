package jobs

import (
	"io"
	"math"
	"sort"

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

// Plans gives a result's plans a piece at a time.
type Plans struct {
	// spans says which arcs of the whole list each plan has.
	spans []span
	// blockAt returns the block that holds an arc, and the block's first arc.
	blockAt func(arc int) (transport.Plan, int, error)
}

type span struct{ from, to int }

func spansOf(lengths []int) []span {
	spans, arcs := make([]span, len(lengths)), 0
	for i, length := range lengths {
		spans[i], arcs = span{arcs, arcs + length}, arcs+length
	}
	return spans
}

func lengthsOf(plans []transport.Plan) []int {
	lengths := make([]int, len(plans))
	for i, plan := range plans {
		lengths[i] = len(plan.Mass)
	}
	return lengths
}

// PlansOf wraps plans that are in memory.
func PlansOf(plans []transport.Plan) Plans {
	spans := spansOf(lengthsOf(plans))
	return Plans{spans, func(arc int) (transport.Plan, int, error) {
		i := sort.Search(len(spans), func(i int) bool { return spans[i].to > arc })
		return plans[i], spans[i].from, nil
	}}
}

// Len returns the number of plans.
func (p Plans) Len() int { return len(p.spans) }

// Arcs returns the length of plan i.
func (p Plans) Arcs(i int) int { return p.spans[i].to - p.spans[i].from }

// Each passes plan i to visit in pieces, which it must not change.
func (p Plans) Each(i int, visit func(transport.Plan) error) error {
	return p.within(p.spans[i], visit)
}

func (p Plans) within(s span, visit func(transport.Plan) error) error {
	for s.from < s.to {
		block, first, err := p.blockAt(s.from)
		if err != nil {
			return err
		}
		from, to := s.from-first, min(s.to-first, s.from-first+blockArcs, len(block.Mass))
		if err := visit(transport.Plan{From: block.From[from:to], To: block.To[from:to], Mass: block.Mass[from:to]}); err != nil {
			return err
		}
		s.from = first + to
	}
	return nil
}

// Whole returns plan i.
func (p Plans) Whole(i int) (transport.Plan, error) { return p.join(p.spans[i]) }

func (p Plans) join(s span) (whole transport.Plan, err error) {
	err = p.within(s, func(piece transport.Plan) error {
		if arcs := s.to - s.from; len(piece.Mass) == arcs {
			whole = piece
			return nil
		} else if whole.Mass == nil {
			whole = transport.Plan{From: make([]int, 0, arcs), To: make([]int, 0, arcs), Mass: make([]float64, 0, arcs)}
		}
		whole.From, whole.To, whole.Mass = append(whole.From, piece.From...), append(whole.To, piece.To...), append(whole.Mass, piece.Mass...)
		return nil
	})
	return whole, err
}

// among gives each of a job's inputs a plan, which is empty unless the input is a member. Nil means all.
func (p Plans) among(members []int, inputs int) Plans {
	if members == nil {
		return p
	}
	spans := make([]span, inputs)
	for i, member := range members {
		spans[member] = p.spans[i]
	}
	return Plans{spans, p.blockAt}
}

func arcsOf(plans []transport.Plan) (arcs int) {
	for _, plan := range plans {
		arcs += len(plan.Mass)
	}
	return arcs
}

func blocksOf(plans []transport.Plan) int { return max(1, (arcsOf(plans)+blockArcs-1)/blockArcs) }

func encodeBlock(plans []transport.Plan, all Plans, b int) []byte {
	block, _ := all.join(span{b * blockArcs, min((b+1)*blockArcs, arcsOf(plans))}) // Memory is always there to be read.
	data := append(make([]byte, 0, 12*len(block.Mass)+16), packedFormat)
	if b == 0 {
		data = appendSequence(appendInt(data, len(plans)), lengthsOf(plans))
	}
	return appendColumn(appendSequence(appendSequence(data, block.From), block.To), block.Mass, 1)
}

// planParts returns the blocks of a run's plans. While one is being saved, other cores encode the next few.
func planParts(run int, plans []transport.Plan) []store.Part {
	const ahead = 8
	all, parts := PlansOf(plans), make([]store.Part, blocksOf(plans))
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
func decodePlans(fetch func(block int) ([]byte, error)) (Plans, error) {
	data, err := fetch(0)
	if err != nil {
		return Plans{}, err
	}
	d := newDecoder(data)
	if d.format == plainFormat {
		return decodePlainPlans(d)
	}
	spans, arcs := spansOf(readSequence(d, make([]int, d.count(math.MaxInt32)), 1)), 0
	for _, s := range spans {
		arcs = max(arcs, s.to)
	}
	var block transport.Plan
	held := -1
	decode := func(d *decoder, b int) error {
		n := min(blockArcs, arcs-b*blockArcs)
		block = transport.Plan{From: readSequence(d, make([]int, n), 1), To: readSequence(d, make([]int, n), 1), Mass: d.column(make([]float64, n), 1)}
		held = b
		return d.end()
	}
	return Plans{spans, func(arc int) (transport.Plan, int, error) {
		if b := arc / blockArcs; b != held && err == nil {
			if data, err = fetch(b); err == nil {
				d := newDecoder(data)
				if b == 0 {
					readSequence(d, make([]int, d.count(len(spans))), 1)
				}
				err = decode(d, b)
			}
		}
		return block, held * blockArcs, err
	}}, decode(d, 0)
}

func decodePlainPlans(d *decoder) (Plans, error) {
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
	return PlansOf(plans), d.end()
}
