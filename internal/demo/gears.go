package demo

import (
	"fmt"
	"math"
	"net/url"
	"sync"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/barycenter/barycenter/internal/task"
)

func gearsDemo() Demo {
	return Demo{
		Name:  "gears",
		Title: "Gears at full size",
		About: "Images of gears, each stretched and moved.",
		outlook: "They have 1024×1024 pixels, and none is shrunk: the barycenter has their resolution, and keeps " +
			"every tooth.",
		Parameters: []Parameter{
			wholeNumber("count", "Gears", "How many images to average.", 2, 4, 6),
			wholeNumber("side", "Pixels a side", "The time grows with the number of pixels.", 128, 1024, 1280),
			seedParameter(),
		},
		small: url.Values{"side": {"160"}},
		inputs: func(s settings) (task.Request, error) {
			random := s.dice()
			drawings := make([]drawing, s["count"])
			var painters sync.WaitGroup
			for i := range drawings {
				// The gears lie on a small circle about the middle, and each is stretched in another direction.
				turn := 2 * math.Pi * (float64(i) + random.between(0, 0.5)) / float64(len(drawings))
				centre := r2.Add(r2.Vec{X: 0.5, Y: 0.5}, polar(0.09, turn))
				radius := random.between(0.27, 0.33)
				stretch := random.between(1.08, 1.2)
				placed := figure(gear).stretched(stretch, turn/2).placed(centre, radius, 0)
				painters.Go(func() { drawings[i] = drawing{fmt.Sprintf("gear-%d", i), placed.draw(s["side"])} })
			}
			painters.Wait()
			return imageRequest(fmt.Sprintf("%d gears at %d×%[2]d", len(drawings), s["side"]), drawings)
		},
	}
}

// gear has teeth, an axle's hole, and round windows between the two.
func gear(p r2.Vec) bool {
	const (
		teeth, rootRadius = 18, 0.84
		// Half a tooth's width at its root, as a share of the step from one tooth to the next. It tapers outwards.
		halfTooth = 0.32

		axleRadius                         = 0.13
		windows, windowOrbit, windowRadius = 6, 0.5, 0.19
	)
	radius := r2.Norm(p)
	if radius > 1 || radius < axleRadius {
		return false
	}
	angle := math.Atan2(p.Y, p.X)
	if radius > rootRadius {
		fromTooth := math.Abs(math.Remainder(angle*teeth/(2*math.Pi), 1))
		return fromTooth < halfTooth-(radius-rootRadius)
	}
	// Turn the point so that its nearest window lies on the x axis.
	turned := polar(radius, math.Remainder(angle, 2*math.Pi/windows))
	return r2.Norm(r2.Sub(turned, r2.Vec{X: windowOrbit})) > windowRadius
}

// stretched returns f made longer by a factor along the direction of an angle, and as much narrower across it.
func (f figure) stretched(factor, angle float64) figure {
	along := polar(1, angle)
	return func(p r2.Vec) bool {
		// Undo the stretch: scale by the factor across the direction, and by its inverse along it.
		correction := r2.Scale((1/factor-factor)*r2.Dot(p, along), along)
		return f(r2.Add(r2.Scale(factor, p), correction))
	}
}
