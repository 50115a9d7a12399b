package method

const (
	maxT      = 1000
	maxLevels = 100
)

// levels is a family of candidate sets, one for each t.
type levels interface {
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

// levelStep returns a method's step for one t, with its guarantee but no way to run yet.
func (p *Problem) levelStep(m method, level int) Step {
	s := Step{Method: m.name, T: level, Expected: m.sampler != nil}
	if p.MaxAtoms == 0 || m.sparse {
		s.Ratio = m.levels.ratio(len(p.Measures), p.dim(), level)
	}
	return s
}

// planLevels plans a run for each t. Unless they are given, those are 1, and 2 where it fits.
func planLevels(p *Problem, m method) (steps []Step, err error) {
	levels, err := p.askedLevels(m)
	if err != nil {
		return nil, err
	}
	plan := func(m method, level int) Step { return p.enumerationStep(m, level, 0) }
	if m.sampler != nil {
		plan = p.samplingStep
	}
	for _, level := range levels {
		if steps = append(steps, plan(m, level)); steps[len(steps)-1].Size > p.mostCandidates() {
			break
		}
	}
	if len(levels) > 0 {
		return steps, nil
	}
	steps = append(steps, plan(m, 1))
	if _, high, _ := m.levels.span(len(p.Measures), p.dim()); high >= 2 {
		if second := plan(m, 2); second.Size <= p.mostCandidates() {
			steps = append(steps, second)
		}
	}
	return steps, nil
}

// askedLevels returns the values of t that the settings ask of a method, or nil if they leave it open.
func (p *Problem) askedLevels(m method) ([]int, error) {
	low, high, reason := m.levels.span(len(p.Measures), p.dim())
	if p.Alpha > 0 {
		for level := low; level <= high; level++ {
			// The slack lets an alpha of 0.1 choose t = 10.
			if m.levels.ratio(len(p.Measures), p.dim(), level) <= (1+p.Alpha)*(1+0x1p-50) {
				return []int{level}, nil
			}
		}
		return nil, refuse("alpha", "an alpha of %g needs a t above the limit of %d; use a larger alpha, or the method exact", p.Alpha, high)
	}
	for _, level := range p.T {
		if level < low || level > high {
			return nil, refuse("t", "t is %d, but %s needs t from %d to %d%s", level, m.name, low, high, reason)
		}
	}
	if len(p.T) > maxLevels {
		return nil, refuse("t", "there are %d values of t; give at most %d", len(p.T), maxLevels)
	}
	return p.T, nil
}
