package demo

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/barycenter/barycenter/internal/task"
)

const outlierSide = 56

func outlierDemo() Demo {
	return Demo{
		Name:  "outlier",
		Title: "One outlier",
		About: "Stars that agree, and a ring that does not. The squared cost w2 is a mean, which an outlier " +
			"drags away, and the cost w1 is a median.",
		outlook: "Under w1 the barycenter stays with the stars.",
		Parameters: []Parameter{
			wholeNumber("count", "Stars", "How many stars stand against the one ring.", 2, 4, 12),
			seedParameter(),
		},
		options: []task.Field{
			{Name: "cost", Value: "w1"},
			{Name: "method", Value: "exact"},
			{Name: "compare", Value: "exact:w2"},
		},
		inputs: func(s settings) (task.Request, error) {
			random := s.dice()
			var drawings []drawing
			// The stars are nearly alike, in the upper left corner. The ring is in the opposite one.
			for i := range s["count"] {
				centre := r2.Add(r2.Vec{X: 0.25, Y: 0.26}, polar(0.02, random.between(0, 2*math.Pi)))
				radius := random.between(0.19, 0.21)
				angle := random.between(-0.08, 0.08)
				placed := figure(star).placed(centre, radius, angle)
				drawings = append(drawings, drawing{fmt.Sprintf("star-%d", i), placed.draw(outlierSide)})
			}
			outlier := figure(ring).placed(r2.Vec{X: 0.81, Y: 0.81}, 0.18, 0)
			drawings = append(drawings, drawing{"outlier", outlier.draw(outlierSide)})
			return imageRequest("One outlier: w1 beside w2", drawings)
		},
	}
}
