package volumes

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// grid is the shape of a volume, and the place of its voxels.
type grid model.Volume

// arrayVolume puts the voxel [a, b, c] at (c + ½, b + ½, a + ½)/L, with L the longest side, as for a pixel.
func arrayVolume(shape [3]int) grid {
	step := 1 / float64(slices.Max(shape[:]))
	affine := [3][4]float64{{0, 0, step, step / 2}, {0, step, 0, step / 2}, {step, 0, 0, step / 2}}
	return grid{Shape: shape, Affine: affine}
}

// order lists the axes from the one that runs slowest in the file to the one that runs fastest.
func (v grid) order() [3]int {
	if v.NIfTI {
		return [3]int{2, 1, 0}
	}
	return [3]int{0, 1, 2}
}

// coarsened has a voxel for each cube of so many voxels a side.
func (v grid) coarsened(factor int) grid {
	for axis := range v.Shape {
		v.Shape[axis] = (v.Shape[axis] + factor - 1) / factor
		for row := range v.Affine {
			v.Affine[row][3] += v.Affine[row][axis] * float64(factor-1) / 2
			v.Affine[row][axis] *= float64(factor)
		}
	}
	return v
}

// check refuses an affine that is singular, or that gives a coordinate beyond the largest.
func (v grid) check(largest float64) error {
	var steps []float64
	for _, row := range v.Affine {
		reach := math.Abs(row[3])
		for axis, size := range v.Shape {
			reach += math.Abs(row[axis]) * float64(size)
		}
		if !(reach <= largest) {
			return decode.Invalid("the affine gives coordinates that are not finite, or above %g in magnitude; "+
				"mend the header", largest)
		}
		steps = append(steps, row[:3]...)
	}
	if mat.Det(mat.NewDense(3, 3, steps)) == 0 {
		return decode.Invalid("the affine is singular, so it puts different voxels in one place; mend the header")
	}
	return nil
}

func (v grid) size() string { return fmt.Sprintf("%d×%d×%d", v.Shape[0], v.Shape[1], v.Shape[2]) }

func (v grid) points(planes []sparsePlane) clouds.Cloud {
	var atoms int
	for _, p := range planes {
		atoms += len(p.cells)
	}
	c := clouds.Cloud{Dim: 3, Coords: make([]float64, 0, 3*atoms), Masses: make([]float64, 0, atoms)}
	order := v.order()
	width := v.Shape[order[2]]
	for plane, p := range planes {
		var origin [3]float64
		rowStart := -width
		for _, cell := range p.cells {
			if int(cell) >= rowStart+width {
				y := int(cell) / width
				rowStart = y * width
				for k, row := range v.Affine {
					origin[k] = row[3] + row[order[0]]*float64(plane) + row[order[1]]*float64(y)
				}
			}
			x := float64(int(cell) - rowStart)
			a, fastest := &v.Affine, order[2]
			c.Coords = append(c.Coords,
				origin[0]+a[0][fastest]*x, origin[1]+a[1][fastest]*x, origin[2]+a[2][fastest]*x)
		}
		c.Masses = append(c.Masses, p.masses...)
	}
	return c
}
