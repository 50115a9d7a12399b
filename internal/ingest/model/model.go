// Package model holds the data of reading: the options, the limits, the inputs that come of it, and the warnings and
// refusals. It guesses nothing.
package model

import (
	"math"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/jsondata"
	"github.com/barycenter/barycenter/solver/measure"
)

// Error reports input that is wrong or too large. Its text is fit to show to a user.
type Error = decode.Error

// Input is one measure as it was read.
type Input struct {
	Name  string
	Label string
	// Folder holds a test that has no Label. Whether it names a class depends on the labels of the inputs.
	Folder string
	Origin Origin
	// Reading is a plain sentence on how the input was read.
	Reading string
	Measure measure.Measure
	// Canvas is nil unless the input came from an image.
	Canvas *Canvas
	// Volume is nil unless the input came from one.
	Volume *Volume
	Listing
}

// Listing says how a file listed a measure's atoms.
type Listing struct {
	// Rows holds each row's atom, or −1 if it has no mass. Nil means that row j is atom j.
	Rows []int32
	// Bins holds a histogram's positions as they were listed, with the empty ones. It is nil for other inputs.
	Bins []float64
}

// Canvas is the pixel grid that all the images of one request share. With L its longer side, the pixel in
// row r and column c is the point ((c + ½)/L, (r + ½)/L).
type Canvas struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	// Mode is Light, Dark, Density or Color. All but Color can be mixed in one request.
	Mode ImageMode `json:"mode"`
	// ColorWeight multiplies the three colour coordinates. It is 0 unless Mode is Color.
	ColorWeight float64 `json:"color_weight,omitempty"`
}

// Side returns the length of the longer side.
func (c Canvas) Side() int { return max(c.Width, c.Height) }

// Step returns the distance between neighbouring pixels, along x and along y.
func (c Canvas) Step() []float64 {
	step := 1 / float64(c.Side())
	return []float64{step, step}
}

// Points is a measure as JSON gives it.
type Points = jsondata.Points

// Volume is the grid of an input's voxels.
type Volume struct {
	Shape  [3]int        `json:"shape" doc:"In the order of the file's axes."`
	Affine [3][4]float64 `json:"affine" doc:"Takes a voxel's three indices, and 1, to its point."`
	NIfTI  bool          `json:"nifti,omitempty"`
	Space  int           `json:"space,omitempty" doc:"NIfTI's code of the coordinate system."`
	Unit   string        `json:"unit,omitempty" doc:"m, mm or µm, where the file says."`
}

// Step returns the distance between neighbouring voxels along each axis of space, or nil if the grid is tilted.
func (v Volume) Step() []float64 {
	step := make([]float64, len(v.Affine))
	for axis, row := range v.Affine {
		for _, perIndex := range row[:3] {
			if perIndex != 0 && step[axis] != 0 {
				return nil
			}
			step[axis] += math.Abs(perIndex)
		}
	}
	return step
}
