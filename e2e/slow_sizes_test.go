//go:build slow

package e2e

import (
	"fmt"
	"io"
	"net/http"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestSlowBodiesOf50MB(t *testing.T) { checkLargeBodies(newHTTPFixture(t), 50_000_000) }

func TestSlowFullLog(t *testing.T) { checkFullLog(t, logCapacity) }

func TestSlowSubmitFormSendsWhatChromiumSends(t *testing.T) { compareForms(t, 100) }

func TestSlowHostileHostFlipsEachByteOfTheHandshake(t *testing.T) {
	r, h := pairedThroughHostileHost(t)
	hostFlipsTheHandshake(hostileScene{Rig: r, t: t, host: h}, 1)
}

func TestSlowFirefox(t *testing.T) {
	rig.InFirefox(t, TestSlowBodiesOf50MB, TestInTabReturnsAPasswordChallenge, TestWriteIsUnsentOnlyIfThatIsCertain,
		TestWriteToAnHSTSHostNeedsOneCard, TestGrantsSurviveStoppedWorker, TestProfileFromTheReleaseNeedsNoCardAfterTheUpgrade)
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func TestSlowLimitOnARequestBody(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		size, _ := io.Copy(io.Discard, req.Body)
		fmt.Fprint(w, size)
	}))
	client := b.Pair(heldShop, rig.Allow)
	upload := func(path string, size int64) rig.Result {
		req, _ := http.NewRequest(http.MethodPost, site.URL(path), io.LimitReader(zeros{}, size))
		return r.Send(client, req).Wait()
	}
	wantSent(t, upload("/over", 128<<20+1), bridge.CodeTooLarge, false)
	if got := upload("/fits", 128<<20).Want(200).Body; got != fmt.Sprint(128<<20) {
		t.Errorf("the site got %s bytes", got)
	}
	site.WantCount("/over", 0)
}
