"""A file as its preview gives it, beside the same file as ifcopenshell gives it."""

from concurrent.futures import ThreadPoolExecutor

from bajante.files import read_hashed
from bajante.ifc import schema
from bajante.ifc.entities import instances, is_entity
from bajante.ifc.opening import Opening
from bajante.ifc.reader import read_ifc, read_previews
from bajante.progress import unwatched
from bajante.project.settings import Project


def open_ifc(path):
    """The parsed file and its source."""
    with ThreadPoolExecutor(1) as parser:
        return Opening(path, *read_hashed(path), parser).result()


def opened(path):
    """The preview, if the text allows one, and the parsed file."""
    with ThreadPoolExecutor(1) as parser:
        opening = Opening(path, *read_hashed(path), parser)
        return opening.preview(), opening.result()[0]


def models(path, project=None):
    """The model from the preview, if that stands, and the one from the parsed file."""
    project = project or Project()
    with ThreadPoolExecutor(1) as parser:
        opening = Opening(path, *read_hashed(path), parser)
        previewed = read_previews([opening], project, unwatched)
        return previewed and previewed[0], read_ifc(*opening.result(), project)


def plain(value):
    """In a form that tells 1 from 1.0 and from True."""
    if isinstance(value, tuple | list):
        return tuple(map(plain, value))
    if is_entity(value):
        return value.is_a(True), value.id() or plain(value.get_argument(0))
    return repr(value)


def contents(file, ifc_class):
    """Each instance with all its attributes, in the order in which the file lists them."""
    return [
        (plain(entity), [plain(entity.get_argument(at)) for at in schema.positions(entity.is_a(True)).values()])
        for entity in instances(file, ifc_class)
    ]
