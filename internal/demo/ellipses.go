package demo

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/barycenter/barycenter/internal/task"
)

const ellipsesSide = 60

func ellipsesDemo() Demo {
	return Demo{
		Name:  "ellipses",
		Title: "Nested ellipses",
		About: "The field's standard test. The demo draws its own ellipses, so its objective is not the paper's " +
			"0.02667.",
		outlook: "It is solved at t = 1 to 4 and then to a proof, so you can see what each step buys.",
		Parameters: []Parameter{
			wholeNumber("count", "Images", "How many pairs of ellipses to average.", 2, 10, 30),
			seedParameter(),
		},
		options: []task.Field{
			{Name: "method", Value: "subset-enumeration"},
			{Name: "t", Value: "1,2,3,4"},
			{Name: "compare", Value: "exact"},
		},
		inputs: func(s settings) (task.Request, error) {
			random := s.dice()
			drawings := make([]drawing, s["count"])
			for i := range drawings {
				drawings[i] = drawing{fmt.Sprintf("ellipses-%d", i), nestedEllipses(random)}
			}
			return imageRequest(fmt.Sprintf("%d nested ellipses", len(drawings)), drawings)
		},
	}
}

// nestedEllipses draws an ellipse, in pixels, and a smaller one that lies inside it.
func nestedEllipses(random dice) *image.Gray {
	img := image.NewGray(image.Rect(0, 0, ellipsesSide, ellipsesSide))
	radii := r2.Vec{X: random.between(16, 23), Y: random.between(11, 17)}
	margin := max(radii.X, radii.Y) + 2
	centre := r2.Vec{X: random.between(margin, ellipsesSide-margin), Y: random.between(margin, ellipsesSide-margin)}
	tilt := random.between(0, math.Pi)
	// place maps the unit disc onto the outer ellipse.
	place := func(p r2.Vec) r2.Vec {
		return r2.Add(centre, r2.Rotate(r2.Vec{X: p.X * radii.X, Y: p.Y * radii.Y}, tilt, r2.Vec{}))
	}
	// The inner ellipse's radii and its offset are shares of the outer one's radii.
	inner := r2.Vec{X: random.between(0.3, 0.5), Y: random.between(0.35, 0.55)}
	offset := polar(random.between(0.05, 0.22), random.between(0, 2*math.Pi))
	trace(img, func(angle float64) r2.Vec { return place(polar(1, angle)) })
	trace(img, func(angle float64) r2.Vec {
		return place(r2.Add(offset, r2.Vec{X: inner.X * math.Cos(angle), Y: inner.Y * math.Sin(angle)}))
	})
	return img
}

// trace inks a closed curve one pixel wide: wherever it crosses the middle of a row or a column, the pixel there.
func trace(img *image.Gray, curve func(angle float64) r2.Vec) {
	const steps = 4096
	previous := curve(0)
	for step := range steps {
		p := curve(2 * math.Pi * float64(step+1) / steps)
		crossesMiddle := math.Round(p.X) != math.Round(previous.X) || math.Round(p.Y) != math.Round(previous.Y)
		if crossesMiddle {
			img.SetGray(int(p.X), int(p.Y), color.Gray{Y: 0xff})
		}
		previous = p
	}
}
