package browsertest

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/png"
	"math"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/web/webtest"
)

const coarseWidth, coarseHeight = 1600, 1200

// brighterAtTheTop has mass in every pixel, and a bright disc in its upper half.
func brighterAtTheTop(discX float64) webtest.Part {
	disc := filetest.Ellipse(discX, 300, 200, 200)
	brightness := func(x, y int) uint8 { return max(disc(x, y), 60) }
	return webtest.Part{Field: "files", FileName: "scan.png", Data: filetest.GreyPNG(coarseWidth, coarseHeight, brightness)}
}

func numbersOf(t *testing.T, npy []byte) []float64 {
	t.Helper()
	const headerAt = 12
	_, data, _ := bytes.Cut(npy[headerAt:], []byte("\n"))
	numbers := make([]float64, len(data)/8)
	if _, err := binary.Decode(data, binary.LittleEndian, numbers); err != nil {
		t.Fatal(err)
	}
	return numbers
}

func decodePNG(t *testing.T, file []byte) image.Image {
	t.Helper()
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func TestAStoppedGridsArrayIsItsPicture(t *testing.T) {
	// On one thread the finest level is many seconds away when the first picture shows.
	b := newTab(t, "--threads=1")
	job := b.server.Submit(webtest.Multipart(brighterAtTheTop(300), brighterAtTheTop(700), brighterAtTheTop(1300),
		webtest.Part{Field: "image_mode", Data: "density"}, webtest.Part{Field: "method", Data: "grid"}))
	b.open("/jobs/" + job.ID)
	b.waitUntil(`document.querySelector("#best img")?.naturalWidth > 0`)
	// A scatter plot would be square.
	b.waitUntil(`(({ naturalWidth, naturalHeight }) => naturalWidth > 1.3 * naturalHeight)(document.querySelector("#best img"))`)
	b.click("#stop")
	b.waitFor("#byline", "Stopped")
	b.waitFor("main", "stopped at a coarse level")
	b.checkPictures()
	job = b.server.Job(job.ID)
	if atoms := job.Runs[*job.Best].Atoms; atoms > coarseWidth*coarseHeight/2 {
		t.Fatalf("the job was not stopped at a coarse level: it has %d atoms", atoms)
	}

	b.open("/jobs/" + job.ID + "?colormap=gray")
	array := numbersOf(t, b.download(`#result a[href*="density.npy"]`))
	picture := decodePNG(t, b.download(`#result a[href*="barycenter.png"][download]`))
	if len(array) != coarseWidth*coarseHeight || picture.Bounds() != image.Rect(0, 0, coarseWidth, coarseHeight) {
		t.Fatalf("the array has %d numbers, and the picture the bounds %v", len(array), picture.Bounds())
	}
	peak := slices.Max(array)
	for pixel, mass := range array {
		x, y := pixel%coarseWidth, pixel/coarseWidth
		grey, _, _, _ := picture.At(x, y).RGBA()
		if mass == 0 || math.Abs(float64(grey>>8)-255*mass/peak) > 0.501 {
			t.Fatalf("pixel (%d, %d) has the grey %d, and %g of the array's peak", x, y, grey>>8, mass/peak)
		}
	}
	const inputsPeak = 255 / (60*coarseWidth*coarseHeight + 195*math.Pi*200*200)
	if peak > 1.3*inputsPeak {
		t.Errorf("the array's peak is %.2f times the inputs'", peak/inputsPeak)
	}
	bar := b.server.Get(evaluate[string](b, `document.querySelector('#result img[src*="barycenter-colorbar"]').getAttribute("src")`))
	if end := legible.Number(peak, 3); !bytes.Contains(bar.Body, []byte(">"+end+"<")) {
		t.Errorf("the colour bar does not end at %s", end)
	}
}
