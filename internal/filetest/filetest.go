// Package filetest makes the images and volumes that tests upload.
package filetest

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/png"
	"math"
)

// GreyPNG returns an image with the given brightness, from 0 to 255, in each pixel.
func GreyPNG(width, height int, brightness func(x, y int) uint8) string {
	picture := image.NewGray(image.Rect(0, 0, width, height))
	for i := range picture.Pix {
		picture.Pix[i] = brightness(i%width, i/width)
	}
	var file bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	_ = encoder.Encode(&file, picture) // A Buffer takes every write.
	return file.String()
}

// Ellipse returns the brightness of a white ellipse on black.
func Ellipse(centreX, centreY, radiusX, radiusY float64) func(x, y int) uint8 {
	return func(x, y int) uint8 {
		if math.Hypot((float64(x)-centreX)/radiusX, (float64(y)-centreY)/radiusY) < 1 {
			return math.MaxUint8
		}
		return 0
	}
}

// Unit is NIfTI's code for a unit of length.
type Unit byte

// The units.
const (
	Metres      Unit = 1
	Millimetres Unit = 2
)

// Volume is a cube of voxels, whose axes are those of space.
type Volume struct {
	// Side counts the voxels along an edge, and Step is the distance between two neighbours.
	Side int
	Step float64
	// Origin is the place of the voxel [0, 0, 0].
	Origin [3]float64
	Unit   Unit
	Value  func(i, j, k int) float64
}

// NIfTI returns the volume as a NIfTI-1 file of float32, which its sform places.
func (v Volume) NIfTI() string {
	// The offsets of the fields of nifti1.h.
	const sizeofHdr, dim, datatype, pixdim, voxOffset, xyztUnits, sformCode, srow, magic = 0, 40, 70, 76, 108, 123, 254,
		280, 344
	const headerBytes, voxelsAt, float32Type, scannerSpace = 348, 352, 16, 1

	file := make([]byte, voxelsAt)
	side, step := int16(v.Side), float32(v.Step)
	put(file[sizeofHdr:], int32(headerBytes))
	put(file[dim:], []int16{3, side, side, side, 1, 1, 1, 1})
	put(file[datatype:], []int16{float32Type, 32})
	put(file[pixdim:], []float32{1, step, step, step})
	put(file[voxOffset:], float32(voxelsAt))
	put(file[xyztUnits:], v.Unit)
	put(file[sformCode:], int16(scannerSpace))
	var affine [3][4]float32
	for axis := range affine {
		affine[axis][axis] = step
		affine[axis][3] = float32(v.Origin[axis])
	}
	put(file[srow:], affine)
	copy(file[magic:], "n+1")

	for voxel := range v.Side * v.Side * v.Side {
		value := v.Value(voxel%v.Side, voxel/v.Side%v.Side, voxel/v.Side/v.Side)
		file = binary.LittleEndian.AppendUint32(file, math.Float32bits(float32(value)))
	}
	return string(file)
}

func put[T any](field []byte, value T) {
	_, _ = binary.Encode(field, binary.LittleEndian, value) // Every field has a fixed size, and fits.
}

// Ball returns the values of a solid ball whose centre has the given index along every axis.
func Ball(centre, radius float64) func(i, j, k int) float64 {
	return func(i, j, k int) float64 {
		distance := math.Hypot(math.Hypot(float64(i)-centre, float64(j)-centre), float64(k)-centre)
		if distance < radius {
			return 1
		}
		return 0
	}
}
