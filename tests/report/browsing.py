"""Looking at the report in a browser."""

BLUE, GREEN, RED = [21, 101, 216], [10, 155, 108], [209, 42, 54]
SEA, LAND = [223, 234, 244], [251, 250, 246]


def spot(page, *names):
    """The middle of the named sites, in pixels of the map."""
    points = page.evaluate(
        "names => names.map(name => netbrace.viewport.point(netbrace.data.sites.name.indexOf(name)))",
        names,
    )
    return {axis: sum(point[i] for point in points) / len(points) for i, axis in enumerate("xy")}


def click(page, *names):
    page.click("#map", position=spot(page, *names))


def colour(page, at):
    read = """({x, y}) => new Promise(done => requestAnimationFrame(() =>
        done([...netbrace.map.pen.context.getImageData(x, y, 1, 1).data.slice(0, 3)])))"""
    return page.evaluate(read, at)


def texts(page, selector):
    return [text.replace("\xa0", " ") for text in page.locator(selector).all_text_contents()]
