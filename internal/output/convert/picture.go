package convert

import (
	"bytes"
	"context"
	"fmt"
	"image"
	_ "image/gif" // These register their decoders.
	"image/jpeg"
	_ "image/png"
	"math"

	"golang.org/x/image/draw"
	_ "golang.org/x/image/webp"

	"github.com/tabwire/tabwire/internal/output/worker"
)

const (
	// maxPictureBytes keeps a result, with its image in base64, under the 1 MB that some MCP clients take.
	maxPictureBytes = 700_000
	maxPictureSide  = 8000
	// Models scale an image down to about this many pixels anyway.
	scaledPixels = 3_000_000
)

// A Picture is an image that MCP clients and model APIs take.
type Picture struct {
	Data      []byte
	MediaType string
	// Hint says how it differs from the site's image, if it does.
	Hint string
}

// Picture returns an Image body, scaled down if it has too many bytes or pixels.
func (b *Body) Picture(ctx context.Context) (Picture, error) {
	limits := worker.LimitsFor(len(b.Image))
	limits.Time *= 3 // A small file can hold many pixels.
	return pictureJob.Run(ctx, limits, Picture{Data: b.Image, MediaType: b.MediaType})
}

func fitPicture(original Picture) (Picture, error) {
	// An image in a variant that these decoders lack has no size, and may still suit the client.
	size, _, _ := image.DecodeConfig(bytes.NewReader(original.Data))
	if len(original.Data) <= maxPictureBytes && max(size.Width, size.Height) <= maxPictureSide {
		return original, nil
	}
	source, _, err := image.Decode(bytes.NewReader(original.Data))
	if err != nil {
		return Picture{}, err
	}
	width, height := float64(size.Width), float64(size.Height)
	for scale := min(1, math.Sqrt(scaledPixels/(width*height)), maxPictureSide/max(width, height)); ; scale *= 0.7 {
		scaled := image.NewRGBA(image.Rect(0, 0, max(1, int(width*scale)), max(1, int(height*scale))))
		draw.Draw(scaled, scaled.Rect, image.White, image.Point{}, draw.Src) // JPEG has no transparency.
		draw.ApproxBiLinear.Scale(scaled, scaled.Rect, source, source.Bounds(), draw.Over, nil)
		var encoded bytes.Buffer
		if err := jpeg.Encode(&encoded, scaled, &jpeg.Options{Quality: 80}); err != nil {
			return Picture{}, err
		}
		if encoded.Len() <= maxPictureBytes {
			hint := fmt.Sprintf("The image has %d by %d pixels. It is shown as a JPEG of %d by %d.", size.Width, size.Height, scaled.Rect.Dx(), scaled.Rect.Dy())
			return Picture{encoded.Bytes(), "image/jpeg", hint}, nil
		}
	}
}
