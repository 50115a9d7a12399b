package browsertest

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
)

// findBrowser returns the path of Chromium, or "" if there is none.
func findBrowser() string {
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

func needBrowser(t *testing.T) {
	t.Helper()
	if findBrowser() != "" {
		return
	}
	if os.Getenv("CI") != "" {
		t.Fatal("Chromium is not installed, and CI may not skip the browser tests")
	}
	t.Skip("skipped the browser tests: Chromium is not on the PATH, and CHROMIUM does not name it")
}

// TestBrowserIsInstalled lets make test report a skip, which go test shows only with -v.
func TestBrowserIsInstalled(t *testing.T) { needBrowser(t) }

// skipIfShort leaves a test to make test-long, which CI runs on this package. A browser is so slow that make test
// takes only the main paths through the site.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("make test-long runs this test")
	}
}

// unusedFeatures are parts of Chromium that no test looks at, and that cost time for each window or page.
var unusedFeatures = []string{
	"Translate", "MediaRouter", "OptimizationHints", "AutofillServerCommunication", "SpareRendererForSitePerProcess",
	"WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "PreloadTopChromeWebUI", "InitialWebUI",
	"WebUIReloadButton", "RenderDocument", "BlinkGenPropertyTrees",
}

// closeBrowser does nothing until the browser has started.
var closeBrowser = func() {}

// sharedBrowser starts the one Chromium of all the tests, as a start costs more than most tests do.
var sharedBrowser = sync.OnceValues(func() (context.Context, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findBrowser()),
		chromedp.WSURLReadTimeout(patience),
		chromedp.WindowSize(1280, 900),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		// One renderer then serves a window from test to test.
		chromedp.Flag("disable-site-isolation-trials", true),
		chromedp.Flag("disable-smooth-scrolling", true),
		chromedp.Flag("js-flags", "--single-threaded-gc"),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-features", strings.Join(unusedFeatures, ",")))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeFirstTab := chromedp.NewContext(allocator)
	closeBrowser = func() {
		closeFirstTab()
		release()
	}
	_, err := chromedp.Run(ctx, chromedp.Steps())
	return ctx, err
})

// window is one of the browser's, with a single tab and its own cookies.
type window struct {
	tab     target.ID
	profile cdp.BrowserContextID
}

// idleWindows wait for the next test, as opening one costs about as much as a test does.
var idleWindows = make(chan window, 64)

// attach starts a session in an idle window, or else in a new one. What a session emulates ends with it.
func attach(t *testing.T) (ctx context.Context, w window, detach func()) {
	t.Helper()
	needBrowser(t)
	shared, err := sharedBrowser()
	if err != nil {
		t.Fatal(err)
	}
	select {
	case w = <-idleWindows:
		ctx, detach = chromedp.NewContext(shared, chromedp.WithTargetID(w.tab), chromedp.WithDetachOnCancel())
	default:
		ctx, detach = chromedp.NewContext(shared, chromedp.WithNewBrowserContext(), chromedp.WithDetachOnCancel())
	}
	if _, err := chromedp.Run(ctx, chromedp.Steps()); err != nil {
		t.Fatal(err)
	}
	if w.tab == "" {
		session := chromedp.FromContext(ctx)
		w = window{tab: session.Target.TargetID, profile: session.BrowserContextID}
	}
	return ctx, w, detach
}

func TestMain(m *testing.M) {
	m.Run()
	closeBrowser()
}
