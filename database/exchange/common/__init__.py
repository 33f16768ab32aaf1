"""What the formats share: decoding, headings, and the sheet that they are all read into."""
