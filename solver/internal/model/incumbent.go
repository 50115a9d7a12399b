package model

import "time"

// Bounds enclose the optimum at one moment of a solve.
type Bounds struct {
	Elapsed               time.Duration
	Objective, LowerBound float64
}

// Incumbent keeps a problem's best barycenter, its proven bound, and their history. Both can only improve.
type Incumbent struct {
	Started time.Time
	known   Outcome
	history []Bounds
}

// Known returns the best barycenter so far, or nil, with the bound.
func (c *Incumbent) Known() Outcome { return c.known }

// History lists the bounds each time that one improved, from the first barycenter on.
func (c *Incumbent) History() []Bounds { return c.history }

// Offer takes a barycenter, or nil, and reports whether it is the best so far.
func (c *Incumbent) Offer(b *Barycenter) bool {
	if Better(c.known.Best, b) == c.known.Best {
		return false
	}
	c.known.Best = b
	for at := len(c.history) - 1; at >= 0 && c.history[at].Objective < b.Objective; at-- {
		c.history[at].Objective = b.Objective // It was lower only by rounding.
	}
	c.record()
	return true
}

// Prove takes a lower bound on the optimum.
func (c *Incumbent) Prove(bound float64) {
	if bound > c.known.Bound {
		c.known.Bound = bound
		c.record()
	}
}

func (c *Incumbent) record() {
	if c.known.Best != nil {
		c.history = append(c.history, Bounds{time.Since(c.Started), c.known.Best.Objective, c.known.Bound})
	}
}
