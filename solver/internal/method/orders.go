package method

const (
	maxT = 1000
	// maxOrders limits how many values of t one solve takes.
	maxOrders = 100
)

// orders is a family of candidate sets, one for each order t.
type orders interface {
	// span returns the least and the greatest t for k measures in d dimensions, and the reason for the greatest.
	span(k, d int) (low, high int, reason string)
	// ratio returns the paper's bound on v(S) / v*.
	ratio(k, d, t int) float64
}

type (
	multisets struct{}
	subsets   struct{}
	subspaces struct{}
)

func (multisets) span(_, _ int) (int, int, string) { return 1, maxT, "" }
func (multisets) ratio(_, _, t int) float64        { return 1 + 1/float64(t) }

func (subsets) span(k, _ int) (int, int, string) {
	if k > maxT {
		return 1, maxT, ""
	}
	return 1, k, ", the number of measures with a positive weight; the multiset methods allow more"
}
func (subsets) ratio(k, _, t int) float64 { return 1 + float64(k-t)/float64(t*max(1, k-1)) }

func (subspaces) span(_, d int) (int, int, string) { return 0, d, ", the dimension" }
func (subspaces) ratio(_, d, t int) float64        { return 1 + float64(d-t)/float64(d) }

// orderStep returns a method's step for one t, with its guarantee but no way to run yet.
func (p *Problem) orderStep(m method, t int) Step {
	s := Step{Method: m.name, T: t, Expected: m.sampler != nil}
	if p.MaxAtoms == 0 || m.sparse {
		s.Ratio = m.orders.ratio(len(p.Measures), p.dim(), t)
	}
	return s
}

// planOrders plans a run for each t. Unless they are given, those are 1, and 2 where it fits.
func planOrders(p *Problem, m method) (steps []Step, err error) {
	orders, err := p.askedOrders(m)
	if err != nil {
		return nil, err
	}
	plan := func(m method, t int) Step { return p.enumerationStep(m, t, 0) }
	if m.sampler != nil {
		plan = p.samplingStep
	}
	for _, t := range orders {
		s := plan(m, t)
		steps = append(steps, s)
		if s.Size > p.mostCandidates() {
			break
		}
	}
	if len(orders) > 0 {
		return steps, nil
	}
	steps = append(steps, plan(m, 1))
	if _, high, _ := m.orders.span(len(p.Measures), p.dim()); high >= 2 {
		if s := plan(m, 2); s.Size <= p.mostCandidates() {
			steps = append(steps, s)
		}
	}
	return steps, nil
}

// askedOrders returns the values of t that the settings ask of a method, or nil if they leave it open.
func (p *Problem) askedOrders(m method) ([]int, error) {
	low, high, reason := m.orders.span(len(p.Measures), p.dim())
	if p.Alpha > 0 {
		for t := low; t <= high; t++ {
			// The slack lets an alpha of 0.1 choose t = 10.
			if m.orders.ratio(len(p.Measures), p.dim(), t) <= (1+p.Alpha)*(1+0x1p-50) {
				return []int{t}, nil
			}
		}
		return nil, refuse("alpha",
			"an alpha of %g needs a t above the limit of %d; use a larger alpha, or the method exact", p.Alpha, high)
	}
	for _, t := range p.T {
		if t < low || t > high {
			return nil, refuse("t", "t is %d, but %s needs t from %d to %d%s", t, m.name, low, high, reason)
		}
	}
	if len(p.T) > maxOrders {
		return nil, refuse("t", "there are %d values of t; give at most %d", len(p.T), maxOrders)
	}
	return p.T, nil
}
