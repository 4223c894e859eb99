package e2e

import (
	"bufio"
	"fmt"
	"net"
	"net/textproto"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// serveTargets starts a site that answers with the target in its request line, and
// redirects /go to X-Location. Go's own server refuses a path like /100%.
func serveTargets(t *testing.T) (port int) {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	answer := func(conn net.Conn) {
		defer conn.Close()
		reader := textproto.NewReader(bufio.NewReader(conn))
		line, _ := reader.ReadLine()
		header, err := reader.ReadMIMEHeader()
		if err != nil {
			return
		}
		status, target := "200 OK", strings.Fields(line)[1]
		if strings.HasSuffix(target, "/go") {
			status = "302 Found\r\nLocation: " + header.Get("X-Location")
		}
		fmt.Fprintf(conn, "HTTP/1.1 %s\r\nContent-Type: text/plain\r\nCache-Control: no-store\r\nConnection: close\r\n\r\n%s", status, target)
	}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go answer(conn)
		}
	}()
	return listener.Addr().(*net.TCPAddr).Port
}

func TestAURLIsSentAsThePageWouldSendIt(t *testing.T) {
	r, b := rig.Shared(t)
	port := serveTargets(t)
	r.Config("[sites.api]\nvia = 'direct'\ndomains = ['127.0.0.1']\n")
	b.PairCommand(rig.Allow, "shop.test")
	client := b.Pair(heldShop, rig.Allow)
	shop, api := fmt.Sprint("http://shop.test:", port), fmt.Sprint("http://127.0.0.1:", port)
	page := b.Open(shop + "/")
	want := func(way, path, got, fromPage string) {
		t.Helper()
		// Firefox leaves | in a path as it is.
		if got != fromPage && (!b.IsFirefox || got != strings.Replace(fromPage, "|", "%7C", 1)) {
			t.Errorf("%s sent %s as %s, and the page as %s", way, path, got, fromPage)
		}
	}
	const punctuation = "!\"$&'()*+,-.:;<=>@[]^_`{|}~"
	for _, path := range []string{"/f/a%2Fb c", "/f/a%2Fcafé?é 100%", "/e/100%", `/a%2fb\%2E./%zz/%41`, "/%2F" + punctuation + "?" + punctuation} {
		fromPage := page.Eval(`(path) => fetch(path).then((answer) => answer.text())`, path).String()
		for _, origin := range []string{shop, api} {
			want("the command, for "+origin+",", path, r.Run("fetch", origin+path).Stdout, fromPage)
			want("a redirect, for "+origin+",", path, r.Run("fetch", origin+"/go", "-H", "X-Location: "+path).Stdout, fromPage)
		}
		if !strings.Contains(path, "/100%") && !strings.Contains(path, "%zz") { // http.NewRequest refuses those.
			want("the library", path, r.Get(client, shop+path).Want(200).Body, fromPage)
		}
	}
	want("a relative redirect", "50%", r.Do(client, "GET", shop+"/a%2Fb c/go", "", "X-Location: 50%").Want(200).Body, "/a%2Fb%20c/50%")
}
