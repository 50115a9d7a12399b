// Package assign solves dense assignment problems of up to a few thousand rows, quickly and approximately, by
// Bertsekas's auction with ε-scaling. It works in float32, so its callers check or finish what it finds.
package assign

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

const (
	// The kernels fill rowStep rows and columnStep columns at once.
	rowStep, columnStep = 4, 16
	// paddingPrice is the price of the columns that only pad a row, so high that no row bids for them.
	paddingPrice = 1e30
	// Each phase of the auction has this many times less slack than the one before.
	scaling = 5
	// patience is the number of bids for each row after which a phase doubles its slack, to end a price war.
	patience = 24
)

// Problem matches n points, the rows, with n others, the columns. Its memory is reused from one Reset to the next.
// Coordinates should be centred, and of a size near 1.
type Problem struct {
	n, dim, stride int
	// rows holds its points one after another, and columns in groups of columnStep, axis by axis.
	rows, columns []float32
	costs         []float32
	// Prices has a number for each column. A row's best column is the one with the least cost plus price.
	Prices []float32
	// Match has each row's column.
	Match []int32
	// owner has each column's row, or −1. waiting is the stack of rows that have no column.
	owner, waiting []int32
	// Work counts about the nanoseconds spent since Reset.
	Work float64
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func roundUp(n, step int) int { return (n + step - 1) / step * step }

// Reset makes room for n rows and n columns of the given dimension, and sets all prices to 0.
func (p *Problem) Reset(n, dim int) {
	p.n, p.dim = n, dim
	p.stride = roundUp(n, columnStep)
	p.Work = 0
	paddedRows := roundUp(n, rowStep)
	p.rows = resize(p.rows, paddedRows*dim)
	p.columns = resize(p.columns, p.stride*dim)
	p.costs = resize(p.costs, paddedRows*p.stride)
	clear(p.rows[n*dim:])
	clear(p.columns[(p.stride-columnStep)*dim:])
	p.Match = resize(p.Match, n)
	p.owner = resize(p.owner, n)
	p.waiting = resize(p.waiting, n)
	p.Prices = resize(p.Prices, p.stride)
	for j := n; j < p.stride; j++ {
		p.Prices[j] = paddingPrice
	}
	p.Prices = p.Prices[:n]
	clear(p.Prices)
}

// Row returns the place for a row's coordinates.
func (p *Problem) Row(i int) []float32 { return p.rows[i*p.dim:][:p.dim] }

// SetColumn sets a column's coordinates.
func (p *Problem) SetColumn(j int, point []float32) {
	column := p.columns[j/columnStep*columnStep*p.dim+j%columnStep:]
	for axis, x := range point {
		column[axis*columnStep] = x
	}
}

// Fill computes the cost of every pair, once the rows and columns are set.
func (p *Problem) Fill(cost *ground.Cost) {
	fill := chosen.fillW2
	if cost.Kernel == ground.Absolutes {
		fill = chosen.fillW1
	}
	for i := 0; i < p.n; i += rowStep {
		fill(p.rows[i*p.dim:][:rowStep*p.dim], p.columns, p.costs[i*p.stride:][:rowStep*p.stride])
	}
	p.Work += float64(p.n*p.stride) * float64(p.dim+4) / 40
}

// Cost returns what Fill found for a row and a column.
func (p *Problem) Cost(i, j int) float32 { return p.costs[i*p.stride+j] }

// Solve sets Match and Prices so that each row's column is within about slack of its best. The matching then costs at
// most n·slack more than the optimum. Doubt is about how far the prices are off at the start. Both are positive. The
// only error is the context's.
func (p *Problem) Solve(ctx context.Context, doubt, slack float32) error {
	for epsilon := doubt; ; epsilon /= scaling {
		if err := ctx.Err(); err != nil {
			return err
		}
		if epsilon < 2*slack {
			p.phase(slack)
			return nil
		}
		p.phase(epsilon)
	}
}

// phase lets rows bid for their best columns until each holds one that is within epsilon of its best.
func (p *Problem) phase(epsilon float32) {
	n, stride := p.n, p.stride
	prices := p.Prices[:stride]
	// Only differences of prices matter, and small prices have the most digits.
	lowest := slices.Min(p.Prices)
	for j := range p.Prices {
		p.Prices[j] -= lowest
	}
	waiting := p.waiting[:0]
	for i := range int32(n) {
		waiting = append(waiting, int32(n)-1-i)
		p.owner[i] = -1
	}
	bids := 0
	for limit := patience * n; len(waiting) > 0; bids++ {
		if bids == limit {
			limit += patience * n
			epsilon *= 2
		}
		i := waiting[len(waiting)-1]
		j, best, second := chosen.bestTwo(p.costs[int(i)*stride:][:stride], prices)
		if n > 1 {
			// A rise below the value's last digits would change nothing.
			const leastRise = 0x1p-21
			prices[j] += second - best + max(epsilon, leastRise*second)
		}
		if outbid := p.owner[j]; outbid >= 0 {
			waiting[len(waiting)-1] = outbid
		} else {
			waiting = waiting[:len(waiting)-1]
		}
		p.Match[i] = int32(j)
		p.owner[j] = i
	}
	p.Work += float64(bids) * (20 + float64(stride)/12)
}
