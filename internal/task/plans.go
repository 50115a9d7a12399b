package task

import (
	"sort"

	"github.com/barycenter/barycenter/solver/transport"
)

// pieceArcs is the most arcs that Plans hands over at once.
const pieceArcs = 1 << 16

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

// PlansOf wraps plans that are in memory.
func PlansOf(plans []transport.Plan) Plans {
	lengths := make([]int, len(plans))
	for i, plan := range plans {
		lengths[i] = len(plan.Mass)
	}
	spans := spansOf(lengths)
	return Plans{spans, func(arc int) (transport.Plan, int, error) {
		i := sort.Search(len(spans), func(i int) bool { return spans[i].to > arc })
		return plans[i], spans[i].from, nil
	}}
}

// PlansInBlocks wraps plans of the given lengths whose arcs are listed one plan after another, and are fetched on
// demand. BlockAt returns a stretch of that list which holds an arc, and the index of the stretch's first arc.
func PlansInBlocks(lengths []int, blockAt func(arc int) (block transport.Plan, first int, err error)) Plans {
	return Plans{spansOf(lengths), blockAt}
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
		from, to := s.from-first, min(s.to-first, s.from-first+pieceArcs, len(block.Mass))
		if err := visit(transport.Plan{From: block.From[from:to], To: block.To[from:to], Mass: block.Mass[from:to]}); err != nil {
			return err
		}
		s.from = first + to
	}
	return nil
}

// Whole returns plan i.
func (p Plans) Whole(i int) (transport.Plan, error) { return p.join(p.spans[i]) }

// Stretch returns a part of the list of all arcs, one plan after another.
func (p Plans) Stretch(from, to int) (transport.Plan, error) { return p.join(span{from, to}) }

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
