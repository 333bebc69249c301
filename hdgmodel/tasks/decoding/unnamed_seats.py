"""Works out who takes the seats for which a DIMACS file has no variable."""

from collections import Counter, defaultdict

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.exports.model_map import ModelMap, Shape
from hdgmodel.model.question import Question

from .pools import NO_SOLUTION, vetoes


class UnnamedSeats:
    """Finds the members of a shape that its number of copies settles.

    Either the shape's line lists its members, or a color has one head there and only one class may take that seat.
    The map does not name that class. It follows from the reasons for which a model keeps a class out of a shape. Saved
    files depend on these reasons, so an encoder that has another one must name the seat in the map.
    """

    def __init__(self, question: Question, model_map: ModelMap) -> None:
        self.game = question.game
        self.paired = question.paired_classes
        self.map = model_map
        self.named_seats = {variable.arguments for variable in model_map.variables if variable.name == "seats"}
        self.named_colors: defaultdict[int, set[str]] = defaultdict(set)  # by shape, those with seat variables
        for arguments in self.named_seats:
            if len(arguments) == 2 and arguments[0] in model_map.classes:
                number, position = arguments
                self.named_colors[position].add(self.game.classes[model_map.classes[number]].color)
        self.by_heads: defaultdict[frozenset[tuple[str, int]], dict[int, Shape]] = defaultdict(dict)
        for position, shape in model_map.shapes.items():
            self.by_heads[frozenset(shape.heads.items())][position] = shape
        self.classes_of: defaultdict[str, list[int]] = defaultdict(list)
        for index, group in enumerate(self.game.classes):
            self.classes_of[group.color].append(index)

    def in_one_copy(self, position: int) -> Counter[int]:
        """Counts, by the game's classes, the agents in each copy of a shape whose seats have no variable."""
        shape = self.map.shapes[position]
        members: Counter[int] = Counter()
        if shape.members:
            # Here, each class with two or more agents in a copy has a variable of its own.
            for number, count in shape.members.items():
                if (number, position) not in self.named_seats:
                    members[self.map.classes[number]] += count
            return members
        for color in shape.heads.keys() - self.named_colors[position]:
            members[self._only_class(position, color)] += 1
        return members

    def _only_class(self, position: int, color: str) -> int:
        """Returns the one class of this color that may sit in the shape."""
        game = self.game
        shape = self.map.shapes[position]
        same_heads = self.by_heads[frozenset(shape.heads.items())]

        # Lines with equal heads differ in whom they turn away. Nobody sits where it would veto a color that is let in.
        let_in = frozenset[str]().union(*(other.closed for other in same_heads.values())) - shape.closed
        classes = [index for index in self.classes_of[color] if not vetoes(game, index, shape.heads, let_in)]

        # Agents named in together or apart have lines for single copies. The line for the other copies leaves them out.
        twins = [number for number, other in same_heads.items() if other == shape]
        if any(color in self.named_colors[twin] for twin in twins):
            classes = [index for index in classes if index not in self.paired]

        # If several are left, the model has dropped those who would rather be alone.
        if len(classes) > 1:
            classes = [index for index in classes if not self._would_rather_be_alone(index, shape)]
        if len(classes) != 1:
            raise InputError(
                f"{NO_SOLUTION}: the model's comments lack the seats of {quoted(color)} in shape {position}"
            )
        return classes[0]

    def _would_rather_be_alone(self, index: int, shape: Shape) -> bool:
        color = self.game.classes[index].color
        preference = self.game.classes[index].preference
        return bool(preference.rank({color: 1}, color) < preference.rank(shape.heads, color))
