// Package mnist embeds the first training images of each digit of the MNIST database. LICENSE.md has its terms.
package mnist

import (
	"bytes"
	"compress/gzip"
	_ "embed"
	"fmt"
	"image"
	"io"
	"sync"
)

//go:generate go -C cut run . -each 300 -out ../digits.gz

const (
	// PerDigit is the number of images of each digit.
	PerDigit = 300
	// Credit is to be shown wherever the images are.
	Credit = "MNIST, by Yann LeCun, Corinna Cortes and Christopher Burges (CC BY-SA 3.0)."

	side = 28
)

// packed holds a byte for each pixel: the images of 0, then those of 1, and so on.
//
//go:embed digits.gz
var packed []byte

var pixels = sync.OnceValues(func() ([]byte, error) {
	stream, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(stream)
})

// Image returns image i of a digit, white on black.
func Image(digit, i int) (*image.Gray, error) {
	if digit < 0 || digit > 9 || i < 0 || i >= PerDigit {
		return nil, fmt.Errorf("there is no image %d of the digit %d", i, digit)
	}
	all, err := pixels()
	if err != nil {
		return nil, fmt.Errorf("unpack the MNIST images: %w", err)
	}
	img := image.NewGray(image.Rect(0, 0, side, side))
	start := (digit*PerDigit + i) * side * side
	copy(img.Pix, all[start:])
	return img, nil
}
