package demo

import (
	"bytes"
	"fmt"
	"math"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
)

const degree, middleLatitude = math.Pi / 180, 42

func globeDemo() Demo {
	return Demo{
		Name:  "globe",
		Title: "Storms on the globe",
		About: "Made-up spirals of cloud around the North Pacific, on both sides of the date line. An average of " +
			"longitudes would lie far from them all.",
		outlook: "By great circles their barycenter is a spiral in the ocean between them.",
		Parameters: []Parameter{
			wholeNumber("count", "Storms", "How many to average.", 2, 4, 12),
			wholeNumber("points", "Points", "The size of each storm.", 50, 300, 5000),
			seedParameter(),
		},
		options: []task.Field{{Name: "cost", Value: "geographic"}},
		inputs: func(s settings) (task.Request, error) {
			random := s.dice()
			request := task.Request{Options: task.Options{Name: fmt.Sprintf("%d storms on the globe", s["count"])}}
			for i := range s["count"] {
				around := 360 * (float64(i) + random.between(0.4, 0.6)) / float64(s["count"])
				latitude, longitude := travel(middleLatitude, 180, around, random.between(27, 33))
				file := storm(random, latitude, longitude, s["points"])
				request.Inputs.Files = append(request.Inputs.Files, ingest.Bytes(fmt.Sprintf("storm-%d.csv", i), file))
			}
			return request, nil
		},
	}
}

// storm returns a table of places along two arms that wind into an eye.
func storm(random dice, latitude, longitude float64, points int) []byte {
	size, turn, winding := random.between(9, 14), random.between(-10, 10), random.between(285, 315)
	// Meridians converge, so storms that look alike on the globe have different bearings.
	turn += math.Remainder(longitude-180, 360) * math.Sin((latitude+middleLatitude)/2*degree)
	file := bytes.NewBufferString("latitude,longitude\n")
	for j := range points {
		out := math.Sqrt((float64(j) + random.Float64()) / float64(points))
		north, east := travel(latitude, longitude, turn+180*float64(j%2)+winding*out, size*(0.1+0.9*out+0.025*random.NormFloat64()))
		fmt.Fprintf(file, "%.4f,%.4f\n", north, east)
	}
	return file.Bytes()
}

// travel returns where a great circle leads from a place, by its bearing and its length. All are in degrees.
func travel(latitude, longitude, bearing, length float64) (north, east float64) {
	sinLatitude, cosLatitude := math.Sincos(latitude * degree)
	sinBearing, cosBearing := math.Sincos(bearing * degree)
	sinLength, cosLength := math.Sincos(length * degree)
	height := sinLatitude*cosLength + cosLatitude*sinLength*cosBearing
	turned := math.Atan2(sinBearing*sinLength*cosLatitude, cosLength-sinLatitude*height)
	return math.Asin(height) / degree, math.Remainder(longitude+turned/degree, 360)
}
