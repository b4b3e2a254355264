#import "blocks.typ": drawn
#import "cover.typ": cover, head
#import "frame.typ": ending, frame

#let data = json(bytes(sys.inputs.document))
#show: frame.with(data)

#if data.cover { cover(data) } else { head(data) }
#for each in data.blocks.slice(0, -1) { drawn.at(each.type)(each) }
// The mark of the end does not get a page to itself.
#let last = data.blocks.last()
#block(sticky: not last.at("breakable", default: false), drawn.at(last.type)(last))
#ending(data)
