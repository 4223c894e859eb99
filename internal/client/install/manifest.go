package install

import (
	"encoding/json"

	"github.com/tabwire/tabwire/internal/base/version"
)

// chromiumKey fixes the id of the unpacked extension wherever its folder is, and
// with the id its storage. It is a public key that signs nothing.
const chromiumKey = "MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEArX7JDeaaddGUGKbjEE9X4EGWbQl3fcdkTmyJez3cTJty6CDvk5WTAXFbh3zcTkOxRxK/7fAQB/cU6nGh1V04WOQUgScLIUrkA0Y/O1Vm0mG9qTM3m42OxD/4rW1rC0Uxp77stcmlvDD5nZdwDlLDLBdSP/MbdWsRWQuxeJS7aPxJHNjKSoTTflHRn8R5zcVPCwHpjkLHBupFMTGQ2gT5AplVG1sVZRU4BVjvdqxCmuXyAwpr3nydxOEYmMlM0qV8SIn9cBFnuMNNDQBLq7mnd/WDqXXmNmnoh+sGyCIDsX9S1l4kHGXSiSr+PMdK2Dk2n1RJCNbCBU4FGJuZL4V+XQIDAQAB"

type object = map[string]any

func completeManifest(common []byte, opts Options) ([]byte, error) {
	var manifest object
	if err := json.Unmarshal(common, &manifest); err != nil {
		return nil, err
	}
	manifest["version"] = version.Number
	if opts.Firefox {
		manifest["background"] = object{"scripts": []string{"background/main.js"}, "type": "module"}
		permissions, _ := manifest["permissions"].([]any)
		manifest["permissions"] = append(permissions, "webRequestBlocking") // for hold-in-firefox.js
		manifest["browser_specific_settings"] = object{"gecko": object{
			"id":                 "tabwire@tabwire.github.io",
			"strict_min_version": "142.0",
			// Mozilla counts what goes to a program on the same computer as collected.
			"data_collection_permissions": object{"required": []string{"websiteContent"}},
		}}
	} else {
		manifest["background"] = object{"service_worker": "background/main.js", "type": "module"}
		manifest["minimum_chrome_version"] = "140"             // for Uint8Array.toBase64; Ed25519 came in 137
		manifest["message_serialization"] = "structured_clone" // lets a port carry bytes
		manifest["externally_connectable"] = object{"ids": []string{}}
		manifest["web_accessible_resources"] = []object{ // for hold-in-chromium.js
			{"resources": []string{"held/*"}, "matches": []string{"*://*/*"}},
		}
		if !opts.Store {
			manifest["key"] = chromiumKey
		}
	}
	return json.MarshalIndent(manifest, "", "  ")
}
