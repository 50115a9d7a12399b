package demo

import (
	"bytes"
	"fmt"
	"math"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
)

const degree = math.Pi / 180

// The storms lie on a ring about this place.
const middleLatitude, middleLongitude = 42, 180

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
				bearing := 360 * (float64(i) + random.between(0.4, 0.6)) / float64(s["count"])
				latitude, longitude := travel(middleLatitude, middleLongitude, bearing, random.between(27, 33))
				table := storm(random, latitude, longitude, s["points"])
				name := fmt.Sprintf("storm-%d.csv", i)
				request.Inputs.Files = append(request.Inputs.Files, ingest.Bytes(name, table))
			}
			return request, nil
		},
	}
}

// storm returns a table of places along two arms that wind into an eye.
func storm(random dice, latitude, longitude float64, points int) []byte {
	// All three are in degrees: the storm's radius, where its arms start, and how far they wind.
	size := random.between(9, 14)
	turn := random.between(-10, 10)
	winding := random.between(285, 315)
	// Meridians converge, so storms that look alike on the globe have different bearings.
	turn += math.Remainder(longitude-middleLongitude, 360) * math.Sin((latitude+middleLatitude)/2*degree)
	// These are shares of the storm's radius.
	const eye, armLength, scatter = 0.1, 0.9, 0.025
	file := bytes.NewBufferString("latitude,longitude\n")
	for j := range points {
		along := math.Sqrt((float64(j) + random.Float64()) / float64(points))
		arm := float64(j % 2)
		bearing := turn + 180*arm + winding*along
		distance := size * (eye + armLength*along + scatter*random.NormFloat64())
		north, east := travel(latitude, longitude, bearing, distance)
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
