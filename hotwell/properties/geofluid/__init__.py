"""Water with salt and non-condensable gas."""
