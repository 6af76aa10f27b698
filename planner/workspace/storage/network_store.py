"""The networks, each with its backdrop and its undo steps."""

from __future__ import annotations

from planner.workspace.changes import Content
from planner.workspace.document import UNDO_STEPS, Document, UndoStep
from planner.workspace.storage.folder import File, new_id
from planner.workspace.storage.network_text import NetworkText
from planner.workspace.storage.save_queue import Fields, SaveQueue
from planner.workspace.storage.stored_records import decode_acknowledged, decode_step, encode_step
from solver import InputError


class NetworkStore:
    """An undo step is a file that is written once, and read only when it is undone after a restart."""

    def __init__(self, queue: SaveQueue, text: NetworkText) -> None:
        self._queue, self._text = queue, text
        self._steps: dict[File, UndoStep] = {}
        self.documents: dict[str, Document] = {}
        for network_id in queue.folder.ids("autosave"):
            self._load(network_id)

    def _load(self, network_id: str) -> None:
        file, folder = File("autosave", network_id), self._queue.folder

        def decode(fields: Fields) -> tuple[Document, dict[str, int]]:
            undo, redo = ([step for step in fields.get(name, ()) if step.isalnum()] for name in ("undo", "redo"))
            return Document(network_id, Content(self._text.decode(fields, file)), undo, redo), decode_acknowledged(
                fields
            )

        if stored := folder.read(file, decode):
            document, acknowledged = stored
            backdrop = folder.read(File("backdrop", network_id), lambda fields: fields["outline"])
            document.content = Content(document.network, backdrop)
            self.documents[network_id] = document
            self._queue.note_acknowledged(acknowledged)

    def add(self, content: Content) -> Document:
        document = Document(new_id(), Content(content.network))
        self.documents[document.id] = document
        self.set_content(document, content)
        return document

    def delete(self, document: Document) -> None:
        del self.documents[document.id]
        self._queue.discard(File("autosave", document.id), File("backdrop", document.id))
        self._text.note_use(File("autosave", document.id), None)
        self._drop_steps(
            document, [*document.undo_steps, *document.redo_steps, *self._queue.folder.parts("step", document.id)]
        )

    def set_content(self, document: Document, content: Content) -> None:
        if content.backdrop is not document.content.backdrop:
            self._queue.put(File("backdrop", document.id), lambda: {"outline": document.content.backdrop})
        document.content = content
        self._note(document)

    def add_step(self, document: Document, step: UndoStep) -> None:
        """Make it the next step to undo. Nothing can be redone after it."""
        step_id = new_id()
        self.put_step(document, step_id, step)
        steps = [*document.undo_steps, step_id]
        self._drop_steps(document, [*document.redo_steps, *steps[:-UNDO_STEPS]])
        document.undo_steps, document.redo_steps = steps[-UNDO_STEPS:], []
        self._note(document)

    def put_step(self, document: Document, step_id: str, step: UndoStep) -> None:
        file = File("step", document.id, step_id)
        self._steps[file] = step
        self._queue.put(file, lambda: encode_step(step))

    def next_step(self, document: Document, *, back: bool) -> UndoStep:
        """The step that undo, or redo, would take."""
        steps = document.undo_steps if back else document.redo_steps
        if not steps:
            raise InputError(f"there is nothing to {'undo' if back else 'redo'}")
        file = File("step", document.id, steps[-1])
        if file not in self._steps:
            step = self._queue.folder.read(file, decode_step)
            if step is None:
                raise self.end_history(document, back=back)
            self._steps[file] = step
        return self._steps[file]

    def take_step(self, document: Document, *, back: bool) -> None:
        source, target = (document.undo_steps, document.redo_steps)[:: 1 if back else -1]
        target.append(source.pop())
        self._note(document)

    def end_history(self, document: Document, *, back: bool) -> InputError:
        """Forget the steps beyond one that is damaged, and return the error that says so."""
        steps = document.undo_steps if back else document.redo_steps
        self._drop_steps(document, steps)
        steps.clear()
        self._note(document)
        return InputError(
            f"the stored history is damaged from here on, so there is no more to {'undo' if back else 'redo'}"
        )

    def _drop_steps(self, document: Document, step_ids: list[str]) -> None:
        for step_id in step_ids:
            file = File("step", document.id, step_id)
            self._steps.pop(file, None)
            self._queue.discard(file)

    def _note(self, document: Document) -> None:
        file = File("autosave", document.id)

        def fields() -> Fields:
            return self._text.encode(document.network, file) | {
                "undo": document.undo_steps,
                "redo": document.redo_steps,
            }

        self._queue.put(file, fields)
