package restricted

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
)

// column is a candidate that is in the LP, with its arcs.
type column struct {
	candidate int32
	// adopted marks a column from a start, whose rows have no duals yet.
	adopted bool
	// mass is the weighted mean of its rows' masses.
	mass float64
	rows []row
	arcs []arc
}

// row is the arcs from one candidate into one input. They end at arcs[end], and begin where the last row's end.
type row struct {
	dual float64
	end  int32
}

type arc struct {
	// atom is a place in the list of all atoms.
	atom       int32
	mass, cost float64
}

// chunk owns the memory of some columns.
type chunk struct {
	rows []row
	arcs []arc
}

// price values every candidate by the current potentials, and returns the bound that they prove.
func (lp *LP) price(ctx context.Context) (float64, error) {
	if err := lp.Price(ctx, &lp.prices, lp.candidates, lp.potentials); err != nil {
		return 0, err
	}
	if err := lp.CTransform(ctx, &lp.prices, lp.candidates, lp.margin*tightMargin); err != nil {
		return 0, err
	}
	lp.Work += lp.PricingWork(float64(lp.candidates.Len()))
	return lp.DualValue(lp.prices.Transformed), nil
}

// tightAtoms lists the atoms whose constraints are tightest at each candidate, in increasing order.
type tightAtoms struct{ first, atoms []int32 }

func (b tightAtoms) at(candidate int32) []int32 {
	return b.atoms[b.first[candidate]:b.first[candidate+1]]
}

// listTight turns each atom's tightest candidates into each candidate's atoms, by a counting sort.
func (lp *LP) listTight() {
	first := filled(lp.tight.first, lp.candidates.Len()+2, 0)
	for _, picks := range lp.prices.Tightest {
		for _, candidate := range picks[:tightPerAtom] {
			if candidate != nearest.None {
				first[candidate+2]++
			}
		}
	}
	for w := 2; w < len(first); w++ {
		first[w] += first[w-1]
	}
	atoms := model.Resize(lp.tight.atoms, int(first[len(first)-1]))
	for atom, picks := range lp.prices.Tightest {
		for _, candidate := range picks[:tightPerAtom] {
			if candidate != nearest.None {
				atoms[first[candidate+1]] = int32(atom)
				first[candidate+1]++
			}
		}
	}
	lp.tight = tightAtoms{first, atoms}
}

// choose returns the next epoch's columns: the candidates that have mass, that are an atom's tightest, or whose reduced
// cost the next epoch may bring to 0. Those that are in the LP still have their old rows and arcs.
func (lp *LP) choose() []column {
	limit := lp.margin / math.Sqrt(float64(len(lp.Inputs))) * columnMargin
	entryLimit := limit
	var below []float64
	for _, reduced := range lp.prices.Reduced {
		if reduced < limit {
			below = append(below, reduced)
		}
	}
	most := entriesPerAtom * max(lp.Atoms(), 100)
	if len(below) > most {
		entryLimit = nearest.Quantile(below, float64(most)/float64(len(below)))
	}
	chosen, old := lp.oldColumns[:0], lp.columns
	for w, reduced := range lp.prices.Reduced {
		col := column{candidate: int32(w)}
		if len(old) > 0 && old[0].candidate == col.candidate {
			col, old = old[0], old[1:]
		}
		enters := reduced < entryLimit
		stays := col.rows != nil && reduced < limit
		if col.mass > 0 || enters || stays || len(lp.tight.at(col.candidate)) > 0 {
			chosen = append(chosen, col)
		}
	}
	return chosen
}

// rebuild follows price. It chooses the columns and arcs of the next epoch.
func (lp *LP) rebuild(ctx context.Context) error {
	lp.listTight()
	columns := lp.choose()
	members := make([]int32, len(columns))
	for c := range columns {
		members[c] = columns[c].candidate
	}
	points := lp.candidates.Subset(lp.Pool, members)
	if err := lp.FindBest(ctx, &lp.best, points, lp.potentials, lp.margin); err != nil {
		return err
	}
	const rowsPerChunk = 2048
	k := len(lp.Inputs)
	size := max(1, rowsPerChunk/k)
	chunks := lp.oldChunks
	for len(chunks)*size < len(columns) {
		chunks = append(chunks, &chunk{})
	}
	lp.Pool.Ranges(len(columns), size, func(from, to int) {
		// Arcs that outgrow their memory leave it behind, where earlier columns keep it alive.
		arcs := 0
		for _, col := range columns[from:to] {
			arcs += max(len(col.arcs), 2*k)
		}
		memory := chunks[from/size]
		memory.rows = model.Resize(memory.rows, (to-from)*k)
		memory.arcs = model.Resize(memory.arcs, arcs+arcs/4)[:0]
		for c := from; c < to; c++ {
			lp.rebuildColumn(&columns[c], c, memory.rows[(c-from)*k:][:k], memory)
		}
	})
	lp.columns, lp.oldColumns = columns, lp.columns
	lp.chunks, lp.oldChunks = chunks, lp.chunks
	lp.arcs = 0
	for c := range columns {
		lp.arcs += len(columns[c].arcs)
	}
	return nil
}

// rebuildColumn keeps the arcs that have mass or are nearly tight. It adds each row's best arcs, and those to the atoms
// for which this candidate is among the tightest.
func (lp *LP) rebuildColumn(col *column, c int, rows []row, memory *chunk) {
	point := lp.candidates.Point(int(col.candidate))
	tight := lp.tight.at(col.candidate)
	arcs := memory.arcs
	start := len(arcs)
	var oldBegin int32
	for i, input := range lp.Inputs {
		begin, first := len(arcs), lp.First[i]
		rows[i].dual = lp.prices.Least[i][col.candidate]
		if col.rows != nil {
			old := col.rows[i]
			if !col.adopted {
				rows[i].dual = old.dual
			}
			limit := rows[i].dual
			if old.end-oldBegin <= crowdedRow {
				limit += keepMargin * lp.margin
			}
			for _, a := range col.arcs[oldBegin:old.end] {
				if a.mass > 0 || a.cost-lp.potentials[a.atom] < limit {
					arcs = append(arcs, a)
				}
			}
			oldBegin = old.end
		}
		add := func(atom int32) {
			if !slices.ContainsFunc(arcs[begin:], func(a arc) bool { return a.atom == atom }) {
				arcs = append(arcs, arc{atom: atom, cost: lp.Cost.Between(point, input.Point(int(atom-first)))})
			}
		}
		for _, j := range lp.best.Picks[i][c] {
			if j == nearest.None {
				break
			}
			add(first + j)
		}
		for len(tight) > 0 && tight[0] < lp.First[i+1] {
			add(tight[0])
			tight = tight[1:]
		}
		rows[i].end = int32(len(arcs) - start)
	}
	col.rows, col.arcs = rows, arcs[start:]
	col.adopted = false
	memory.arcs = arcs
}
