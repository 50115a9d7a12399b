package browsertest

import (
	"bytes"
	"encoding/json"
	"errors"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// checkAtom downloads the barycenter, which must be one atom at a pixel of the diagonal.
func (b *tab) checkAtom(pixel float64) {
	b.t.Helper()
	var got struct{ Points [][]float64 }
	if err := json.Unmarshal(b.download(`#downloads a[href*="barycenter.json"]`), &got); err != nil {
		b.t.Fatal(err)
	}
	if want := (pixel + 0.5) / 20; len(got.Points) != 1 || math.Abs(got.Points[0][0]-want) > 1e-9 {
		b.t.Errorf("the barycenter is %v, want one atom at %g", got.Points, want)
	}
}

func TestUploadWatchAndDownload(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open("/")
	b.chooseFiles("files", dotFile(t, 2), dotFile(t, 7), dotFile(t, 18))
	b.waitForPreview(3)
	b.waitFor("#plan", "3 images with 3 atoms")
	b.waitFor(".entry", "20×20")

	b.typeIn(`.files li:last-child input[name^=weight]`, "3")
	b.click(`[aria-label="Remove dot-7.png"]`)
	b.waitForPreview(2)
	// The weight must outlast a file that keeps all from being read.
	b.chooseFiles("files", writeFile(t, "broken.png", []byte("\x89PNG\r\n\x1a\n")))
	b.waitForPreview(0)
	b.click(`[aria-label="Remove broken.png"]`)
	b.waitForPreview(2)
	b.click("#solve")
	b.waitForProof()
	b.checkPictures()
	b.checkAtom((2 + 3*18) / 4)
	if _, err := png.Decode(bytes.NewReader(b.download("#result a.primary"))); err != nil {
		t.Errorf("the downloaded picture: %v", err)
	}

	b.click("#again")
	b.waitForPreview(2)
	b.typeIn(`.files input[name^=weight]`, "3"+kb.Enter)
	b.waitForProof()
	b.checkAtom((2 + 18) / 2)
}

func TestMendAMistake(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	for _, scripts := range []string{"on", "off"} {
		t.Run("scripts "+scripts, func(t *testing.T) {
			b := newTab(t)
			if scripts == "off" {
				b.disableScripts()
				b.expectError("status of 422")
			}
			b.open("/new")
			b.chooseFiles("files", dotFile(t, 2), dotFile(t, 16),
				writeFile(t, "notes.csv", []byte("x,y\n1,2\n3,oops\n")))
			b.typeIn("#name", "Mended")
			b.click("details:has(#t) summary")
			b.do(chromedp.SetValue(chromedp.CSS("#method"), "subset-enumeration"))
			b.typeIn("#t", "3"+kb.Enter)
			b.waitFor(".entry .mistake", "row 3")

			b.click(`[aria-label="Remove notes.csv"]`)
			b.waitFor(".field:has(#t[aria-invalid]) .mistake", "3")
			b.waitForPreview(2)
			if jobs := b.server.Get("/api/v1/jobs").Body; !bytes.Contains(jobs, []byte(`"jobs":[]`)) {
				t.Fatalf("a mistake made a job: %s", jobs)
			}

			b.typeIn("#t", "2"+kb.Enter)
			b.waitForProof()
			if job := b.server.Job(b.jobID()); job.Name != "Mended" || job.Runs[0].Method != "subset-enumeration" {
				t.Errorf("the choices were lost: %+v", job.Options)
			}
			b.checkAtom(9)
		})
	}
}

func TestTooLargeAnUploadKeepsTheForm(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t, "--max-request-size=20KiB")
	b.expectError("status of 413")
	b.open("/new")
	b.chooseFiles("files", dotFile(t, 2))
	b.waitForPreview(1)
	b.chooseFiles("files", writeFile(t, "large.csv", bytes.Repeat([]byte("1,2\n"), 8000)))
	b.waitFor("#form-mistake", "larger than the limit")
	b.click(`[aria-label="Remove large.csv"]`)
	b.waitFor("#plan", "1 image")
	b.waitUntil(`document.querySelector("#form-mistake").textContent === ""`)
}

func TestDropAndPaste(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	evaluate[bool](b, `(() => {
		const dropped = new DataTransfer(), pasted = new DataTransfer();
		dropped.items.add(new File(["x,y\n0,0\n2,0\n"], "dropped.csv"));
		pasted.setData("text/plain", "x\ty\n0\t4\n2\t4\n");
		document.querySelector(".drop").dispatchEvent(new DragEvent("drop", { dataTransfer: dropped, bubbles: true }));
		return document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData: pasted, bubbles: true }));
	})()`)
	b.waitForPreview(2)
	b.click("input[name=kind][value=distances]")
	b.waitFor("#plan", "1 transport")
	b.click("#solve")
	b.waitFor("#result .verdict", "1 exact value of W2²")
	if facts := b.text("#result .facts"); !strings.Contains(facts, "Their W2²16Their") {
		t.Errorf("the page says %q, want a distance of 16", facts)
	}
	b.checkPictures()
}

func TestFoldersNameTheClasses(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	root := t.TempDir()
	for name, at := range map[string]int{
		"train/near/a.png": 2, "train/far/a.png": 16, "train/far/.DS_Store": 0, "test/far/b.png": 15,
	} {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.Rename(dotFile(t, at), path)); err != nil {
			t.Fatal(err)
		}
	}
	b := newTab(t)
	b.open("/new")
	b.click("input[name=kind][value=classification]")
	folder := &input.DragData{
		Items: []*input.DragDataItem{}, Files: []string{filepath.Join(root, "train")}, DragOperationsMask: 1,
	}
	for _, step := range []input.DispatchDragEventType{
		input.DispatchDragEventTypeDragEnter, input.DispatchDragEventTypeDragOver, input.DispatchDragEventTypeDrop,
	} {
		call(b, input.DispatchDragEvent, input.DispatchDragEventParams{Type: step, X: 20, Y: 200, Data: folder})
	}
	b.waitForPreview(2)
	b.chooseFiles("tests-folder", filepath.Join(root, "test"))
	b.waitForPreview(3)
	b.click("#solve")
	b.waitFor("#result .verdict", "1 of 1 test")
	b.waitFor("#runs", "Class near")
}

func TestClassifyFromTheForm(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.click("input[name=kind][value=classification]")
	b.chooseFiles("files", dotFile(t, 2), dotFile(t, 16))
	b.chooseFiles("tests", dotFile(t, 15))
	b.waitForPreview(3)
	b.typeIn(`#files-list li:first-child input[name^=label]`, "near")
	b.typeIn(`#files-list li:last-child input[name^=label]`, "far")
	b.typeIn(`#tests-list input[name^=label]`, "far"+kb.Enter)
	b.waitFor("#result .verdict", "1 of 1 test")
	b.waitFor("#tests strong", "far")
	b.checkPictures()
}

func TestTitlesAndNamesStayText(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	const title = `<script>window.broken = true</script>`
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", writeFile(t, "<img src=x onerror=window.broken=true>.csv", []byte("x,y\n0,0\n1,2\n")))
	b.waitForPreview(1)
	b.typeIn("#name", title+kb.Enter)
	b.waitForProof()
	job := "/jobs/" + b.jobID()
	for _, path := range []string{job, job + "/again", job + "/delete", "/jobs"} {
		b.open(path)
		b.waitFor("main", title)
		const isMarkup = `"broken" in window || document.scripts.length !== 1 || !!document.querySelector("img[src=x]")`
		if evaluate[bool](b, isMarkup) {
			t.Errorf("%s took a user's text for markup", path)
		}
	}
}
