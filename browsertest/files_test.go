package browsertest

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

func writeFile(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// dotFile writes a 20×20 image with one bright pixel on its diagonal.
func dotFile(t *testing.T, at int) string {
	t.Helper()
	picture := image.NewGray(image.Rect(0, 0, 20, 20))
	picture.SetGray(at, at, color.Gray{Y: 255})
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		t.Fatal(err)
	}
	return writeFile(t, fmt.Sprintf("dot-%d.png", at), file.Bytes())
}

// endlessJob asks for more draws than can be solved before a test ends.
func endlessJob() webtest.Body {
	random := rand.New(rand.NewPCG(1, 1))
	parts := []webtest.Part{
		{Field: "method", Data: "multiset-sampling"}, {Field: "t", Data: "2"}, {Field: "repeats", Data: "1000"},
		{Field: "tolerance", Data: "1e-8"}, {Field: "time_limit", Data: "600"},
	}
	for i := range 60 {
		var table strings.Builder
		for range 25 {
			fmt.Fprintf(&table, "%g,%g\n", random.NormFloat64(), random.Float64())
		}
		parts = append(parts,
			webtest.Part{Field: "files", FileName: fmt.Sprintf("%d.csv", i), Data: "x,y\n" + table.String()})
	}
	return webtest.Multipart(parts...)
}
