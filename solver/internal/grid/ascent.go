package grid

import (
	"context"
	"math"
)

// ascent climbs a stage's smooth dual value. The gradient for f_i is ρ − ρ_i, where ρ_i is the input as f_i pushes it
// and ρ = Σ λ_i ρ_i. The Hessian is about ∇·(ρ∇)/2, so each step solves that equation.
type ascent struct {
	stage
	// pushed has each ρ_i, and velocity each potential's last step.
	pushed, velocity [][]float32
}

// mostSteps is what an ascent may take on so many cells. The coarse levels do the work.
func mostSteps(cells int) int { return min(60, max(2, int(8000*math.Pow(float64(cells), -0.6)))) }

// The ascent is Polyak's heavy ball. Its step grows while the value rises. When the value falls, the step shrinks and
// the ball loses its momentum.
const (
	momentum, growth, shrinkage = 0.7, 1.03, 0.8
	// floor is added to the density, as a share of the typical one, to keep steps small where there is little mass.
	floor = 0.1
	// An ascent has stalled when patience steps gain less than this share of a squared cell.
	patience, stalled = 3, 3e-4
)

// climb improves the stage's potentials until they stall or the steps are taken, and sets its density.
func (s *stage) climb(ctx context.Context, steps int) error {
	s.density = make([]float32, s.support.cells())
	k := len(s.fields)
	a := ascent{stage: *s, pushed: make([][]float32, k), velocity: make([][]float32, k)}
	for i := range k {
		a.pushed[i], a.velocity[i] = make([]float32, len(s.density)), make([]float32, len(s.density))
	}
	var poisson *multigrid
	var values []float64
	step := float32(1)
	for taken := 0; ; taken++ {
		value, err := a.evaluate(ctx)
		values = append(values, value)
		if err != nil || taken == steps {
			return err
		}
		kept := float32(momentum)
		switch {
		case taken == 0:
			poisson = newMultigrid(s.support)
			poisson.weigh(s.density, float32(floor*a.typicalDensity()))
		case value < values[taken-1]:
			step *= shrinkage
			kept = 0
		case taken >= patience && math.Abs(value-values[taken-patience]) < stalled*s.support.squaredCell():
			return nil
		default:
			step *= growth
		}
		if err := a.advance(ctx, poisson, step, kept); err != nil {
			return err
		}
	}
}

// typicalDensity returns the mass of the cell in which a unit of mass lies, on average.
func (a *ascent) typicalDensity() float64 {
	return sumRanges(a.pool, len(a.density), func(from, to int) (sum float64) {
		for _, mass := range a.density[from:to] {
			sum += float64(mass) * float64(mass)
		}
		return sum
	})
}

// evaluate returns the smooth value of the potentials, and sets the densities that they give.
func (a *ascent) evaluate(ctx context.Context) (value float64, err error) {
	values := make([]float64, len(a.fields))
	err = a.eachInput(ctx, len(a.fields), func(i int, w *workspace) {
		in := a.fields[i]
		phi := w.smoothTransform(a.potentials[i], a.support, in.lattice)
		values[i] = in.integrate(w.pool, phi)
		w.push(a.pushed[i], in.masses, a.support, in.lattice)
	})
	for i, weight := range a.weights {
		value += weight * values[i]
	}
	a.pool.Ranges(len(a.density), rangeSize, func(from, to int) {
		clear(a.density[from:to])
		for i, weight := range a.weights {
			addScaled(a.density[from:to], float32(weight), a.pushed[i][from:to])
		}
	})
	return value, err
}

// advance takes a step, in which the given share of the last one is kept. It spoils the pushed densities.
func (a *ascent) advance(ctx context.Context, poisson *multigrid, step, kept float32) error {
	err := a.eachInput(ctx, len(a.fields), func(i int, w *workspace) {
		descent := a.pushed[i]
		addScaled(descent, -1, a.density)
		direction := poisson.solve(descent, &w.poisson)
		accelerate(a.potentials[i], a.velocity[i], kept, -step, direction)
	})
	a.balance()
	return err
}
