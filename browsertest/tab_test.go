package browsertest

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/barycenter/barycenter/web/webtest"
)

// patience only ends a test that hangs. No test measures time.
const patience = 2 * time.Minute

// pollPause lies between two looks at a condition.
const pollPause = 30 * time.Millisecond

// tab is a browser window with its own cookies, cache and server.
// An error on its console fails the test, unless it is expected.
type tab struct {
	t      *testing.T
	ctx    context.Context
	window window
	server *webtest.Server

	mutex            sync.Mutex
	errors, expected []string
}

func newTab(t *testing.T, serverFlags ...string) *tab {
	t.Helper()
	ctx, window, detach := attach(t)
	b := &tab{t: t, ctx: ctx, window: window, server: webtest.Start(t, serverFlags...)}
	messages := chromedp.Console(ctx)
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		for message, err := range messages {
			if err == nil && (message.Type == chromedp.ConsoleError || message.Type == chromedp.ConsoleException) {
				b.mutex.Lock()
				b.errors = append(b.errors, message.Text+" "+message.URL)
				b.mutex.Unlock()
			}
		}
	}()
	t.Cleanup(func() {
		b.clear()
		detach()
		<-drained
		for _, message := range b.errors {
			if !b.isExpected(message) && !isLateIcon(message) {
				t.Errorf("the console shows an error: %s", message)
			}
		}
		if !t.Failed() {
			idleWindows <- window
		}
	})
	return b
}

// isLateIcon recognises the browser's own request for a page's icon, which is refused if clear has come first.
func isLateIcon(message string) bool {
	isRefused := strings.Contains(message, "from origin 'null'") || strings.Contains(message, "net::ERR_FAILED")
	return isRefused && strings.Contains(message, "/icon.svg")
}

// clear leaves the window with no page, history or cookie.
func (b *tab) clear() {
	b.navigate("about:blank")
	call(b, page.ResetNavigationHistory, cdp.Empty{})
	call(b, network.ClearBrowserCookies, cdp.Empty{})
}

// expectError allows console errors with the given text, in a test that provokes them.
func (b *tab) expectError(text string) { b.expected = append(b.expected, text) }

func (b *tab) isExpected(message string) bool {
	for _, text := range b.expected {
		if strings.Contains(message, text) {
			return true
		}
	}
	return false
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, chromedp.Steps(actions...))
}

func run[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return value
}

func call[P, R any](b *tab, command cdp.Command[P, R], parameters P) {
	b.t.Helper()
	if _, err := chromedp.Call(b.ctx, command, parameters); err != nil {
		b.t.Fatal(err)
	}
}

func evaluate[T any](b *tab, format string, args ...any) T {
	b.t.Helper()
	return run(b, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
}

// leaveBy runs a script that leads to another page. The old page may be gone before it can answer.
func (b *tab) leaveBy(script string) {
	b.t.Helper()
	_, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](script+", true"))
	if err != nil && !strings.Contains(err.Error(), "navigated or closed") {
		b.t.Fatal(err)
	}
}

func (b *tab) open(path string) {
	b.t.Helper()
	b.navigate(b.server.URL + path)
}

// navigate tries again if the page that it leaves aborts it, as a job's does by reloading when the job ends.
func (b *tab) navigate(address string) {
	b.t.Helper()
	const tries = 3
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	var err error
	for range tries {
		_, err = chromedp.Run(ctx, chromedp.Steps(chromedp.Navigate(address)))
		if err == nil || !strings.Contains(err.Error(), "ERR_ABORTED") {
			break
		}
	}
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.waitFor(selector, "")
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// typeIn replaces a field's text, from the keyboard.
func (b *tab) typeIn(selector, text string) {
	b.t.Helper()
	b.waitFor(selector, "")
	evaluate[bool](b, `(field => { field.focus(); field.select(); return true })(document.querySelector(%q))`, selector)
	b.do(chromedp.KeyEvent(text))
}

// waitUntil polls a condition. It outlasts navigations, during which the condition cannot be evaluated.
func (b *tab) waitUntil(format string, args ...any) {
	b.t.Helper()
	condition := fmt.Sprintf(`document.readyState === "complete" && Boolean(%s)`, fmt.Sprintf(format, args...))
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollPause) {
		if holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](condition)); err == nil && holds {
			return
		}
	}
	b.t.Fatalf("it never held that %s; the page says:\n%s", condition, b.text("main"))
}

func (b *tab) waitFor(selector, text string) {
	b.t.Helper()
	b.waitUntil(`[...document.querySelectorAll(%q)].some(e => e.textContent.includes(%q))`, selector, text)
}

func (b *tab) waitForProof() {
	b.t.Helper()
	b.waitUntil(`/^(Optimal|Proven)/.test(document.querySelector("#result .verdict")?.textContent)`)
}

// waitForPreview waits until the form has settled on that many thumbnails.
func (b *tab) waitForPreview(thumbnails int) {
	b.t.Helper()
	b.waitUntil(`document.querySelectorAll(".files img").length === %d && !document.querySelector("[aria-busy]")`,
		thumbnails)
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return evaluate[string](b, `document.querySelector(%q).textContent`, selector)
}

func (b *tab) jobID() string {
	b.t.Helper()
	return evaluate[string](b, `location.pathname.split("/")[2]`)
}

// checkPictures loads every picture on the page, and wants a text for each.
func (b *tab) checkPictures() {
	b.t.Helper()
	evaluate[int](b, `[...document.images].map(image => image.loading = "eager").length`)
	b.waitUntil(`[...document.images].every(image => image.complete)`)
	bad := evaluate[[]string](b,
		`[...document.querySelectorAll("main img")].filter(i => !i.naturalWidth || !i.alt).map(i => i.src)`)
	if len(bad) > 0 {
		b.t.Errorf("these pictures are broken or have no text: %v", bad)
	}
}

func (b *tab) chooseFiles(field string, paths ...string) {
	b.t.Helper()
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#"+field), paths))
}

func (b *tab) disableScripts() {
	b.t.Helper()
	call(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
}

func (b *tab) preferColors(scheme string) {
	b.t.Helper()
	call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
}

// download clicks a link, and returns the file that the browser saves.
func (b *tab) download(selector string) []byte {
	b.t.Helper()
	_, data := b.downloadNamed(selector)
	return data
}

func (b *tab) downloadNamed(selector string) (name string, data []byte) {
	b.t.Helper()
	folder := b.t.TempDir()
	call(b, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior:         browser.SetDownloadBehaviorBehaviorAllow,
		BrowserContextID: b.window.profile,
		DownloadPath:     folder,
	})
	b.click(selector)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollPause) {
		saved, _ := os.ReadDir(folder)
		if len(saved) == 1 && !strings.HasSuffix(saved[0].Name(), ".crdownload") &&
			!strings.HasPrefix(saved[0].Name(), ".") {
			if data, err := os.ReadFile(folder + "/" + saved[0].Name()); err == nil && len(data) > 0 {
				return saved[0].Name(), data
			}
		}
	}
	b.t.Fatalf("%s saved no file", selector)
	return "", nil
}
