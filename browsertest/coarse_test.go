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
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

const coarseWidth, coarseHeight = 1600, 1200

// brighterAtTheTop has mass in every pixel, and a bright disc in its upper half.
func brighterAtTheTop(discX float64) webtest.Part {
	disc := filetest.Ellipse(discX, 300, 200, 200)
	brightness := func(x, y int) uint8 { return max(disc(x, y), 60) }
	return webtest.Part{
		Field: "files", FileName: "scan.png", Data: filetest.GreyPNG(coarseWidth, coarseHeight, brightness),
	}
}

func numbersOf(t *testing.T, npy []byte) []float64 {
	t.Helper()
	const headerAt = 12
	_, data, _ := bytes.Cut(npy[headerAt:], []byte("\n"))
	if start := len(npy) - len(data); start%64 != 0 {
		t.Errorf("the numbers start at byte %d, which is no multiple of 64", start)
	}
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

// stopAtACoarseLevel presses Stop at a grid job's first picture, and returns the job once it has ended.
// If the solver reaches its finest level before the browser gets there, another job gives it twice the work.
func (b *tab) stopAtACoarseLevel() *task.Job {
	b.t.Helper()
	images := []webtest.Part{brighterAtTheTop(300), brighterAtTheTop(700), brighterAtTheTop(1300)}
	options := []webtest.Part{
		{Field: "image_mode", Data: "density"}, {Field: "method", Data: "grid"}, {Field: "time_limit", Data: "3600"},
	}
	// A scatter plot would be square.
	const hasWidePicture = `(i => i?.naturalWidth > 1.3 * i?.naturalHeight)(document.querySelector("#best img"))`
	for _, copies := range []int{1, 2, 4} {
		id := b.server.Submit(webtest.Multipart(append(slices.Repeat(images, copies), options...)...)).ID
		b.open("/jobs/" + id)
		b.waitUntil(hasWidePicture + ` || !document.querySelector("#stop")`)
		b.leaveBy(`document.querySelector("#stop")?.click()`)
		job := webtest.Decode[*task.Job](b.t, b.server.Get(webtest.JobsPath+"/"+id+"?wait=300"))
		if job.Status == task.Cancelled && job.Runs[*job.Best].Atoms <= coarseWidth*coarseHeight/2 {
			return job
		}
	}
	b.t.Fatal("no job showed a picture of the images' shape, and stopped at a coarse level")
	return nil
}

func TestAStoppedGridsArrayIsItsPicture(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t, "--threads=1")
	job := b.stopAtACoarseLevel()
	b.waitFor("#byline", "Stopped")
	b.waitFor("main", "stopped at a coarse level")
	b.checkPictures()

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
	bar := b.server.Get(evaluate[string](b,
		`document.querySelector('#result img[src*="barycenter-colorbar"]').getAttribute("src")`))
	if end := legible.Number(peak, 3); !bytes.Contains(bar.Body, []byte(">"+end+"<")) {
		t.Errorf("the colour bar does not end at %s", end)
	}
}
