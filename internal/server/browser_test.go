package server

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/testenv"
)

// tab is the inspector in headless Chromium.
type tab struct {
	ctx context.Context
	t   *testing.T
}

func startBrowser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Get(t, testenv.Chromium)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopAllocator)
	browser, stopBrowser := chromedp.NewContext(allocator)
	t.Cleanup(stopBrowser)
	require.NoError(t, chromedp.Do(browser))
	return browser
}

// openTab fails the test if a script throws, or the page breaks its content policy.
func openTab(browser context.Context, t *testing.T, s *Server) tab {
	url, _ := listen(t, s)
	ctx, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	require.NoError(t, chromedp.Do(ctx))
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for m, err := range messages {
			if err != nil {
				return // The tab has closed.
			}
			assert.NotEqual(t, chromedp.ConsoleException, m.Type, m.Text)
			assert.NotContains(t, m.Text, "Content Security Policy")
		}
	}()
	t.Cleanup(func() { cancel(); <-done })
	p := tab{ctx, t}
	p.do(chromedp.EmulateViewport(1280, 760), chromedp.Navigate(url))
	p.await(`document.activeElement !== document.body`)
	return p
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	require.NoError(p.t, chromedp.Do(p.ctx, actions...))
}

func (p tab) press(keys string) { p.t.Helper(); p.do(chromedp.KeyEvent(keys)) }

// enter replaces the text of a field.
func (p tab) enter(selector, text string) {
	p.t.Helper()
	p.do(chromedp.Focus(chromedp.CSS(selector)))
	p.await(`(document.activeElement.select(), true)`)
	p.press(text)
}

// await waits until a condition holds and no request is under way.
func (p tab) await(condition string) {
	p.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		holds, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool](`!document.querySelector('[aria-busy=true]') && Boolean(`+condition+`)`))
		require.NoError(p.t, err)
		if holds {
			return
		} else if time.Now().After(deadline) {
			text, _ := chromedp.Run(p.ctx, chromedp.Evaluate[string](`document.body.innerText`))
			p.t.Fatalf("never true: %s\n%s", condition, text)
		}
	}
}

// shows waits until the first element that fits the selector has the text.
func (p tab) shows(selector, text string) {
	p.t.Helper()
	p.await(fmt.Sprintf(`document.querySelector(%q)?.textContent.includes(%q)`, selector, text))
}

// picture saves a screenshot in the folder EVOKE_SCREENSHOTS, if that is set.
func (p tab) picture(name string) {
	if folder := os.Getenv("EVOKE_SCREENSHOTS"); folder != "" {
		image, err := chromedp.Run(p.ctx, chromedp.FullScreenshot(100))
		require.NoError(p.t, err)
		require.NoError(p.t, os.WriteFile(filepath.Join(folder, name+".png"), image, 0o644))
	}
}

func (p tab) fitsNarrowWindows(name string) {
	p.t.Helper()
	for _, width := range []int64{800, 360} {
		p.do(chromedp.EmulateViewport(width, 700))
		p.await(`document.documentElement.scrollWidth <= innerWidth`)
		p.picture(fmt.Sprint(name, "-", width))
	}
}

const bestName = "#candidates li .name"

func TestInspector(t *testing.T) {
	browser := startBrowser(t)
	for name, test := range map[string]func(context.Context, *testing.T){
		"keyboard": byKeyboardAlone, "text": storedTextStaysText, "token": askingForTheToken, "agent": steppingInThePage, "wordnet": exploringWordNet,
	} {
		t.Run(name, func(t *testing.T) { test(browser, t) })
	}
}

func byKeyboardAlone(browser context.Context, t *testing.T) {
	f := newFixture(t)
	p := openTab(browser, t, f.Server)
	p.picture("start")
	p.press("boat")
	p.shows("#found li", "boat")
	p.press(kb.ArrowDown + kb.Enter)
	p.shows("#context", "boat")
	tabTo := func(id string) {
		for range 40 {
			if focused, _ := chromedp.Run(p.ctx, chromedp.Evaluate[string](`document.activeElement.id`)); focused == id {
				return
			}
			p.press(kb.Tab)
		}
		t.Fatalf("Tab does not reach %s", id)
	}
	tabTo("cue")
	p.press("wrod=bank")
	p.shows("#cue-note", `did you mean "word"`)
	p.enter("#cue", "word=bank")
	p.shows(bestName, "river-bank")
	p.shows("#candidates li", "0.405")
	p.await(`document.querySelector('.bar .spread').offsetWidth > 20 && document.querySelectorAll('#paths .node').length === 3`)
	p.shows("#paths .relation", "on")

	p.press(kb.ArrowDown + kb.ArrowDown + kb.Enter)
	p.shows("#node", "1400")
	p.await(`document.activeElement.matches('.candidate[aria-pressed=true]')`)
	tabTo("setting-spreading")
	p.press(" ")
	p.shows(bestName, "money-bank")
	p.press(" ")
	p.shows(bestName, "river-bank")
	p.enter(`[id="setting-spreading.limit"]`, "x")
	p.shows("#cue-note", "want a whole number")
	p.press(kb.Backspace)
	p.shows(bestName, "river-bank")

	p.do(chromedp.Focus(chromedp.CSS("#node tr:nth-child(2) button")))
	p.press(kb.Enter)
	p.await(`document.getElementById('cue').value === 'year=1400' && document.querySelectorAll('#candidates li').length === 1`)
	p.enter("#cue", "word=bank")
	p.shows(bestName, "river-bank")

	p.do(chromedp.Focus(chromedp.CSS("#context button")))
	p.press(kb.Enter)
	p.shows(bestName, "money-bank")
	p.await(`document.activeElement.id === 'search'`)
	assert.Contains(t, f.ok("GET /v1/node?name=river-bank", ""), `"accesses":0`)
}

func storedTextStaysText(browser context.Context, t *testing.T) {
	const markup = `<img src=icon.svg><b id=bold>x</b>&amp;"'</title></svg>`
	f := newFixture(t, func(c *Config) { c.Title = markup })
	f.ok("POST /v1/transactions", fmt.Sprintf(`{"operations": [{"op": "add", "node": %[1]q,
		"facts": {"word": "bank", %[1]q: [%[1]q, {"node": "money-bank"}], "n": [1.0, 9007199254740993], "long": "%[2]s"}}]}`, markup, fmt.Sprintf("%0500d", 0)))
	p := openTab(browser, t, f.Server)
	p.press("<img")
	p.shows("#found li", markup)
	p.press(kb.ArrowDown + kb.Enter + kb.Tab + kb.Enter)
	p.enter("#cue", "word=bank")
	for _, selector := range []string{"#stats", "#context", "#candidates", "#paths", "#node-title", "#node th:not([title=word])", "#node"} {
		p.shows(selector, markup)
	}
	p.shows("#node", "n1.0n9007199254740993")
	p.await(`document.images.length === 1 && !document.getElementById('bold')`)
	p.fitsNarrowWindows("text")
}

func askingForTheToken(browser context.Context, t *testing.T) {
	p := openTab(browser, t, newFixture(t, func(c *Config) { c.Token = testToken }).Server)
	p.press("wrong" + kb.Enter)
	p.shows("#problem", "not the token")
	p.enter("#token", testToken+kb.Enter)
	p.shows("#found", "money-bank")
}

func steppingInThePage(browser context.Context, t *testing.T) {
	p := openTab(browser, t, inspectPrimed(t).Server)
	p.shows("#position", "Decision 0")
	p.press("ppp")
	p.shows("#stack .selected", "think-of-topic")
	p.shows("#elements", "^topic river")
	p.press("rrrrrr")
	p.shows("#retrievals .pick", "word=bank → river-bank")
	p.shows("#output", "After loan, bank is a place that keeps money.")
	p.shows("#retrieval-paths", "travels")
	p.picture("agent")
	p.enter("#filter", "gloss")
	p.shows("#elements .object", "the land beside a river")
	p.fitsNarrowWindows("agent")

	p.do(chromedp.Click(chromedp.CSS("#explore")))
	p.shows("#context", "canoe")
	p.enter("#cue", "word=bank")
	p.shows(bestName, "river-bank")

	p = openTab(browser, t, inspectText(t, "tie.soar", tiedAgent).Server)
	p.press(kb.Enter)
	p.shows("#stack > li:nth-child(2)", "tie")
	p.picture("tie")
}

// exploringWordNet also makes docs/inspector.png.
func exploringWordNet(browser context.Context, t *testing.T) {
	memory, err := source.Open(t.Context(), testenv.Get(t, testenv.WordNet), source.Options{})
	require.NoError(t, err)
	config := DefaultConfig()
	config.Title = "WordNet 3.0"
	f := fixture{New(memory, config), t}
	for _, used := range []string{"bass%1:13:01::", "bass%1:18:00::", "bass%1:07:01::", "bass%1:18:00::"} {
		f.ok("POST /v1/retrieve", `{"text": "word-string=cod"}`) // to let time pass
		f.ok("POST /v1/access", `{"nodes": ["`+used+`"]}`)
	}
	p := openTab(browser, t, f.Server)
	for _, key := range []string{"guitar%1:06", "blowfish%1:13", "perch%1:13"} {
		p.enter("#search", key)
		p.shows("#found li", key)
		p.press(kb.ArrowDown + kb.Enter)
	}
	p.enter("#search", "perch")
	p.enter("#cue", "word-string=bass pos=n")
	p.shows(bestName, "bass%1:18:00::")
	p.do(chromedp.Focus(chromedp.CSS(`[id="setting-spreading.combine"]`)))
	p.press(kb.ArrowDown)
	p.shows(bestName, "bass%1:13:01::")
	p.do(chromedp.Focus(chromedp.CSS("#cue")))
	p.press(kb.ArrowDown + kb.Enter)
	p.shows("#node", "meaning")
	p.picture("inspector")
	p.fitsNarrowWindows("wordnet")
}
