package demo

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/barycenter/barycenter/internal/task"
)

func interpolationDemo() Demo {
	return Demo{
		Name:  "interpolation",
		Title: "From shape to shape",
		About: "Images of simple shapes.",
		outlook: "Shift the weights, and the barycenter moves from one to the next. Each frame is a barycenter of " +
			"its own.",
		Parameters: []Parameter{
			wholeNumber("count", "Shapes", "Two give a strip, three a triangle and four a grid.", 2, 4, 4),
			wholeNumber("side", "Pixels a side", "A larger picture is sharper, and takes longer.", 32, 128, 512),
			{Name: "steps", Label: "Steps", Help: "The frames along one edge, both ends included.", Default: "5"},
		},
		options: []task.Field{{Name: "kind", Value: "interpolation"}},
		inputs: func(s settings) (task.Request, error) {
			const radius = 0.46
			shape := func(name string, f figure) drawing {
				return drawing{name, f.placed(r2.Vec{X: 0.5, Y: 0.5}, radius, 0).draw(s["side"])}
			}
			shapes := []drawing{
				shape("star", star), shape("heart", heart), shape("ring", ring), shape("crescent", crescent),
			}
			return imageRequest("From shape to shape", shapes[:s["count"]])
		},
	}
}
