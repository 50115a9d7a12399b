package ingest

import (
	"encoding/binary"
	"math"

	"github.com/bep/imagemeta"
)

// usualCodecNoise is about that of a JPEG of quality 80.
const usualCodecNoise = 7 * level

// codecNoise estimates the standard deviation of a pixel's error near an edge. It is 0 for a lossless image.
func codecNoise(data []byte, format imagemeta.ImageFormat) float64 {
	if format == imagemeta.JPEG {
		return jpegNoise(data)
	}
	if format == imagemeta.WebP && isLossyWebP(data) {
		return usualCodecNoise
	}
	return 0
}

// jpegNoise reads the first quantisation table (ITU-T T.81, B.2.4.1). Rounding to a step q has the variance
// q²/12, and the cosine transform is orthonormal, so a pixel's variance is the mean of those.
func jpegNoise(data []byte) float64 {
	const quantisationTable, steps = 0xdb, 64
	for at := 2; at+5+steps <= len(data) && data[at] == 0xff; at += 2 + int(binary.BigEndian.Uint16(data[at+2:])) {
		if data[at+1] != quantisationTable || data[at+4] != 0 {
			continue
		}
		var variance float64
		for _, step := range data[at+5 : at+5+steps] {
			variance += float64(step) * float64(step) / 12 / steps
		}
		return max(1, math.Sqrt(variance)) * level
	}
	return usualCodecNoise
}

func isLossyWebP(data []byte) bool {
	for at := 12; at+8 <= len(data); {
		if hasMagic(data, at, "VP8 ") {
			return true
		}
		size := int(binary.LittleEndian.Uint32(data[at+4:]))
		at += 8 + size + size%2
	}
	return false
}
