# The mutants of the verifier that pass its tests, and why none of them accepts a false claim.
# experiments/mutation.py checks that these are exactly the survivors.
- why: The rough order only saves time, and the exact sort follows it. At worst a mix of types of rank ends in a crash, which is no verdict.
  mutants:
  - 'kinds._ranks: if not type(opinions[0]) is Fraction:'
  - 'kinds._ranks: if type(opinions[ -1]) is Fraction:'
  - 'kinds._ranks: if type(opinions[ 1]) is Fraction:'
  - 'kinds._ranks: if type(opinions[0]) != Fraction:'
  - 'kinds._ranks: if type(opinions[0]) == Fraction:'
  - 'kinds._ranks: if type(opinions[0]) is not Fraction:'
  - 'kinds._ranks: in_order.sort(key=lambda label: ((40)) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: ((label[0] << 40) // label[1]))'
  - 'kinds._ranks: in_order.sort(key=lambda label: ((label[0])) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (0))'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[ -1] << 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[ 1] << 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] % 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] & 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] * 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] ** 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] + 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] - 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] / 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] // 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 39) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) % label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) & label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) * label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) ** label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) + label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) - label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) / label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) // label[1] if isinstance(label, tuple) else -1)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) // label[1] if isinstance(label, tuple) else 1)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) // label[1] if not isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) << label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) >> label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) ^ label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 40) | label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] << 41) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] >> 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] ^ 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[0] | 40) // label[1] if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: in_order.sort(key=lambda label: (label[1]) if isinstance(label, tuple) else 0)'
  - 'kinds._ranks: without if type(opinions[0]) is Fraction:'
  - 'kinds._ranks: without in_order.sort(key=lambda label: (label[0] << 40) // label[1] if isinstance(label, tuple) else 0)'

- why: Only time or memory changes. The shortcut, the shared labels and the order of the loop give the same result.
  mutants:
  - 'branch._where: return ([array.compress(keeps, axis=0) for array in arrays])'
  - 'branch.pruned: for row, copies in (Counter(self.chosen).items()):'
  - 'kinds._ranks: labels = [(n) for n, rank in enumerate(opinions)]'

- why: Only the type checker reads this, or no code changes a branch.
  mutants:
  - 'branch: @dataclass(frozen=False)'
  - 'steps: Step = (Close) | Divide'
  - 'steps: Step = (Divide)'
  - 'steps: Step = (Prune) | Veto | Close | Divide'
  - 'steps: Step = (Take | Prune | Veto | Close)'
  - 'steps: Step = (Take | Prune | Veto) | Divide'
  - 'steps: Step = (Take | Prune) | Close | Divide'
  - 'steps: Step = (Take) | Veto | Close | Divide'
  - 'steps: Step = (Veto) | Close | Divide'

- why: The value is never read, or is overwritten first.
  mutants:
  - 'stack.__init__: self._case = cases[ -1]'
  - 'stack.__init__: without self.top: Branch | None = None'
  - 'steps.read_certificate: _, header = next(values, ( 0, None))'
  - 'steps.read_certificate: _, header = next(values, ( 2, None))'

- why: Only the order of ranks counts, and it stays the same. The three special ranks still lie outside the real ones.
  mutants:
  - 'kinds._ranks: place_of = {in_order[0]: 1}'
  - 'kinds: CANNOT_LEAVE, NO_OFFER, CANNOT_SIT = - 2, 2**30, 2**30 + 1'
  - 'kinds: CANNOT_LEAVE, NO_OFFER, CANNOT_SIT = -1, 2** 29, 2**30 + 1'
  - 'kinds: CANNOT_LEAVE, NO_OFFER, CANNOT_SIT = -1, 2**30, 2**30 + 2'
  - 'kinds: CANNOT_LEAVE, NO_OFFER, CANNOT_SIT = -1, 2**30, 2**30 ^ 1'
  - 'kinds: CANNOT_LEAVE, NO_OFFER, CANNOT_SIT = -1, 2**30, 2**30 | 1'
  - 'kinds: CANNOT_LEAVE, NO_OFFER, CANNOT_SIT = ~1, 2**30, 2**30 + 1'

- why: The agents are held in 64 bits more often, or in 32 bits at exactly 2^24, which those still hold exactly.
  mutants:
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), (np.float64))'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < (2) else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < (24) else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 1**24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2%24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2&24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2** 23 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2*24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2+24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2-24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2//24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2/24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2>>24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2^24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2|24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size <= 2**24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size == 2**24 else np.float64)'
  - 'kinds._unsplit_kinds: agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size is 2**24 else np.float64)'

- why: The narrower type still holds each value, or is widened before any sum or product. Rows, head counts and colors stay below 2^25, ranks below 2^31, and a weight fits in 32 bits.
  mutants:
  - 'branch._by_class: weights = np.zeros(len(self.kinds.game.classes), np.int32)'
  - 'branch.refute_by_remainder: held = np.zeros(len(heads), np.int32)'
  - 'branch.refute_by_remainder: weights, colors = self._by_class(weight_of) % modulus, np.array(game.class_colors).astype(np.int32)'
  - 'branch.refute_by_weight: weights, colors = self._by_class(weight_of), np.array(game.class_colors).astype(np.int32)'
  - 'branch.root: return cls(kinds, case, spare, (), np.arange(len(kinds.heads)).astype(np.int32))'
  - 'branch.rows: return np.array(self.chosen, int).astype(np.int32)'
  - 'kinds._count_shapes: by_size = np.zeros(largest + 1, np.int32)'
  - 'kinds._split: kinds = _rows(kinds, np.concatenate([np.arange(before).astype(np.int32), split]))'
  - 'kinds._split: kinds.offer[before:, np.array(kinds.game.class_colors).astype(np.int32) == color] = NO_OFFER'
  - 'kinds._unsplit_kinds: heads = np.array([counts for counts in listed if int(__import__(''numpy'').array(list(counts), ''int32'').sum(dtype=''int32'')) >= limits.min_size])'
  - 'kinds._unsplit_kinds: heads = np.array([counts for counts in listed if int(__import__(''numpy'').array(list(counts), ''int64'').sum(dtype=''int64'')) >= limits.min_size])'
  - 'kinds._unsplit_kinds: return Kinds(game, heads, closed, np.stack(stay, 1), np.stack(offer, 1), by_kind, np.array(alone).astype(np.int32), agents, {})'
  - 'kinds._unsplit_kinds: return np.array([number_of.setdefault(tuple(counts), len(number_of)) for counts in head_counts.tolist()]).astype(np.int32)'

- why: numpy's numbers and arrays stand in for Python's. They compare and hash alike here, and are too small to overflow.
  mutants:
  - 'branch.by_vetoer: classes = (np.flatnonzero(kinds.objects[row, color] & (kinds.stay[row] < CANNOT_SIT)))'
  - 'kinds._count_shapes: return (by_size.sum()) - 1'
  - 'kinds._unsplit_kinds: return np.array([number_of.setdefault(tuple(counts), len(number_of)) for counts in (head_counts)])'
  - 'kinds.list_kinds: for row, (heads, closed) in enumerate(zip((kinds.heads), kinds.closed.tolist())):'
  - 'kinds.list_kinds: for row, (heads, closed) in enumerate(zip(kinds.heads.tolist(), (kinds.closed))):'

- why: Types and members of an enumeration are equal only to themselves.
  mutants:
  - 'kinds._unsplit_kinds: has_room = (heads.sum(axis=1) < limits.max_size) | (question.moves == Moves.ANY)'
  - 'kinds.cases_of: if question.moves == Moves.FEASIBLE and limits.min_size == 1 and is_binding:'
  - 'kinds.cases_of: may_be_alone = question.moves == Moves.ANY or limits.min_size == 1'
  - 'kinds.list_kinds: if question.moves == Moves.FEASIBLE and min_size > 1:'
  - 'kinds.table_bytes: ranked = _count_shapes(game, largest_size(game) + 1) if question.moves == Moves.ANY else shapes'
  - 'steps._numbers: if type(number) != int or not least <= number < LARGEST_NUMBER:'
  - 'steps.read_certificate: if type(header.get("deviators")) != int or not 1 <= header["deviators"] < LARGEST_NUMBER:'

- why: A real division gives the same answer, since it is compared with a whole number and rounding keeps the order.
  mutants:
  - 'branch._within_bounds: keeps &= (nontrivial <= case.nontrivial[1]) & (nontrivial + left / 2 >= case.nontrivial[0])'
  - 'branch._within_bounds: keeps &= coalitions - (-left / game.limits.max_size) <= case.coalitions[1]'
  - 'kinds._shapes_within_limits: game, most = question.game, min(MOST_KINDS, MOST_CELLS / _cells_of_a_kind(question))'

- why: A case has a least number of coalitions above 0 only if min_size is 1.
  mutants:
  - 'branch._within_bounds: keeps &= coalitions + (left) >= case.coalitions[0]'
  - 'branch._within_bounds: keeps &= coalitions + left * game.limits.min_size >= case.coalitions[0]'
  - 'branch._within_bounds: keeps &= coalitions + left / game.limits.min_size >= case.coalitions[0]'

- why: A kind has no member who objects to a color that it leaves open, so the two sides never hold together.
  mutants:
  - 'branch.pruned: keeps &= ((kinds.objects[rows] & content[:, None]).any(axis=2) ^ ~kinds.closed[rows]).all(axis=1)'

- why: More kinds are split, and those without a member to cast the veto are dropped at the end of the function.
  mutants:
  - 'kinds._split: (split,) = np.nonzero(((kinds.objects[:, color])).any(axis=1))'
  - 'kinds._split: (split,) = np.nonzero((kinds.objects[:, color] & (kinds.stay <= CANNOT_SIT)).any(axis=1))'
  - 'kinds._split: (split,) = np.nonzero((kinds.objects[:, color] & (kinds.stay is not CANNOT_SIT)).any(axis=1))'
  - 'kinds._split: (split,) = np.nonzero((kinds.objects[:, color] << (kinds.stay < CANNOT_SIT)).any(axis=1))'

- why: On truth values, * and // are 'and' (numpy takes a division by 0 as 0), and + is 'or'. Dividing by a truth value is multiplying by it.
  mutants:
  - 'branch._within_bounds: keeps &= (nontrivial <= case.nontrivial[1]) * (nontrivial + left // 2 >= case.nontrivial[0])'
  - 'branch.by_vetoer: classes = np.flatnonzero(kinds.objects[row, color] * (kinds.stay[row] < CANNOT_SIT)).tolist()'
  - 'branch.by_vetoer: classes = np.flatnonzero(kinds.objects[row, color] // (kinds.stay[row] < CANNOT_SIT)).tolist()'
  - 'branch.pruned: keeps &= ((kinds.objects[rows] & content[:, None]).any(axis=2) + ~kinds.closed[rows]).all(axis=1)'
  - 'branch.pruned: keeps &= ((kinds.objects[rows] * content[:, None]).any(axis=2) | ~kinds.closed[rows]).all(axis=1)'
  - 'branch.pruned: keeps &= ((kinds.objects[rows] // content[:, None]).any(axis=2) | ~kinds.closed[rows]).all(axis=1)'
  - 'branch.pruned: stranded = np.maximum((lured * (stay > best)) @ agents, lured @ agents - kinds.heads[rows])'
  - 'branch.pruned: stranded = np.maximum((lured // (stay > best)) @ agents, lured @ agents - kinds.heads[rows])'
  - 'branch.refute_by_remainder: if self.spare or (members * (weights != heaviest[:, None])).any():'
  - 'branch.refute_by_remainder: if self.spare or (members // (weights != heaviest[:, None])).any():'
  - 'branch.refute_by_remainder: members = content * (colors == color)'
  - 'branch.refute_by_remainder: members = content // (colors == color)'
  - 'branch.refute_by_weight: (heavy,) = np.nonzero((colors == color) * (weights >= level))'
  - 'branch.refute_by_weight: (heavy,) = np.nonzero((colors == color) // (weights >= level))'
  - 'kinds._split: (split,) = np.nonzero((kinds.objects[:, color] * (kinds.stay < CANNOT_SIT)).any(axis=1))'
  - 'kinds._split: (split,) = np.nonzero((kinds.objects[:, color] // (kinds.stay < CANNOT_SIT)).any(axis=1))'
  - 'kinds._split: has_vetoers = (kinds.objects & may_sit[:, None]).any(axis=2) + ~kinds.closed'
  - 'kinds._split: has_vetoers = (kinds.objects * may_sit[:, None]).any(axis=2) | ~kinds.closed'
  - 'kinds._split: has_vetoers = (kinds.objects // may_sit[:, None]).any(axis=2) | ~kinds.closed'
  - 'kinds._split: return _rows(kinds, (may_sit @ kinds.agents >= kinds.heads).all(axis=1) * has_vetoers.all(axis=1))'
  - 'kinds._unsplit_kinds: entered = [numbers((heads + one) // may_join[:, [color]]) for color, one in enumerate(one_of)]'
  - 'kinds._unsplit_kinds: has_room = (heads.sum(axis=1) < limits.max_size) + (question.moves is Moves.ANY)'
  - 'kinds._unsplit_kinds: may_join, one_of = has_room[:, None] * (heads < list(game.heads.values())), np.eye(len(colors), dtype=int)'
  - 'kinds._unsplit_kinds: may_join, one_of = has_room[:, None] // (heads < list(game.heads.values())), np.eye(len(colors), dtype=int)'
  - 'kinds._unsplit_kinds: objects.append([(stay[-1] < ranks[after]) * (ranks[after] < CANNOT_SIT) for after in entered if asks_consent])'
  - 'kinds._unsplit_kinds: objects.append([(stay[-1] < ranks[after]) // (ranks[after] < CANNOT_SIT) for after in entered if asks_consent])'
  - 'kinds.list_kinds: kinds.stay[(kinds.heads.sum(axis=1) == min_size)[:, None] * (kinds.stay < CANNOT_SIT)] = CANNOT_LEAVE'

- why: The levels of a color are the same set, and they span at least 1.
  mutants:
  - 'branch.refute_by_weight: heaviest, spread = np.zeros(len(heads), np.int64), -1'
  - 'branch.refute_by_weight: heaviest, spread = np.zeros(len(heads), np.int64), 1'
  - 'branch.refute_by_weight: levels = sorted({0} ^ (set(weights[colors == color].tolist()) - {0} or {-1}))'
  - 'branch.refute_by_weight: levels = sorted({0} | (set(weights[colors == color].tolist()) ^ {0} or {-1}))'

- why: Shapes are counted alike wherever the count is within the limits, and far beyond them the game is refused all the same.
  mutants:
  - 'kinds._count_shapes: by_size = np.minimum(by_size, 2** 39)'
  - 'kinds._count_shapes: by_size[total + 1 :] -= (by_size[:max(0, largest - total)])'
  - 'kinds._count_shapes: by_size[total + 1 :] -= by_size[: max( 1, largest - total)].copy()'

- why: The same lines are read. A blank one is skipped later, and a line over the limit is refused however much of it was read.
  mutants:
  - 'steps._values: lines = iter(partial(file.readline, LONGEST_LINE + 2), b"")'
  - 'steps._values: lines = iter(partial(file.readline, LONGEST_LINE << 1), b"")'
  - 'steps._values: lines = iter(partial(file.readline, LONGEST_LINE ^ 1), b"")'
  - 'steps._values: lines = iter(partial(file.readline, LONGEST_LINE | 1), b"")'
  - 'steps._values: start = file.seek(data.rfind(b"\n", 1, len(data) - len(data.lstrip())) + 1)'

- why: The index or the size is the same. The list has one entry, all rows are alike, or numpy takes any negative length as 'the rest'.
  mutants:
  - 'kinds._split: if (before + len(split)) * kinds.objects[ -1].size > MOST_CELLS:'
  - 'kinds._unsplit_kinds: by_kind = np.array(objects, bool).reshape(len(agents), - 2, len(shapes)).T'
  - 'kinds._unsplit_kinds: by_kind = np.array(objects, bool).reshape(len(agents), ~1, len(shapes)).T'
  - 'steps._step: return Divide(_numbers([modulus], least=2)[ -1], _weights(groups))'

- why: Without weights there is nothing to set, and a game has a class. At worst a true proof is rejected.
  mutants:
  - 'branch._by_class: if max(weight_of, default= -1) >= len(weights):'
  - 'branch._by_class: if max(weight_of, default= 1) >= len(weights):'

- why: The two tests differ only on values that cannot occur. A size or a line number is at least 1, a count never passes its limit, no rank is above CANNOT_SIT, no offer is below the best, sorted ranks do not fall, and a remainder is not negative.
  mutants:
  - 'branch._contentment: heard = np.where(offers <= best, second, best) # A coalition does not tempt its own members.'
  - 'branch._contentment: of_the_lone = kinds.offer[rows][sizes <= 1].min(axis=0, initial=NO_OFFER)'
  - 'branch._offers: offers[self.kinds.heads[rows].sum(axis=1) <= 1] = NO_OFFER'
  - 'branch._within_bounds: coalitions, nontrivial = len(chosen) + 1, np.count_nonzero(chosen.sum(axis=1) != 1) + (sizes > 1)'
  - 'branch._within_bounds: coalitions, nontrivial = len(chosen) + 1, np.count_nonzero(chosen.sum(axis=1) > 1) + (sizes != 1)'
  - 'branch.by_vetoer: classes = np.flatnonzero(kinds.objects[row, color] & (kinds.stay[row] != CANNOT_SIT)).tolist()'
  - 'branch.refute_by_remainder: if held[len(self.chosen) :].any() or (total - int(held.sum())) % modulus <= 0:'
  - 'branch.refute_by_remainder: if self.spare or (members & (weights < heaviest[:, None])).any():'
  - 'kinds._head_counts: if counts[color] != total and size < largest:'
  - 'kinds._head_counts: if counts[color] < total and size != largest:'
  - 'kinds._ranks: place_of[worse] = place_of[better] + bool(opinion_of[better] != opinion_of[worse])'
  - 'kinds._split: (split,) = np.nonzero((kinds.objects[:, color] & (kinds.stay != CANNOT_SIT)).any(axis=1))'
  - 'kinds._split: may_sit = kinds.stay != CANNOT_SIT'
  - 'kinds._unsplit_kinds: has_room = (heads.sum(axis=1) != limits.max_size) | (question.moves is Moves.ANY)'
  - 'kinds._unsplit_kinds: may_join, one_of = has_room[:, None] & (heads != list(game.heads.values())), np.eye(len(colors), dtype=int)'
  - 'kinds._unsplit_kinds: objects.append([(stay[-1] < ranks[after]) & (ranks[after] != CANNOT_SIT) for after in entered if asks_consent])'
  - 'kinds.cases_of: for coalitions, is_full in below_and_at(limits.max_coalitions, limits.max_coalitions != size)'
  - 'kinds.cases_of: for nontrivial, has_all_nontrivial in below_and_at(limits.max_nontrivial, limits.max_nontrivial != size // 2)'
  - 'kinds.cases_of: if question.moves is Moves.FEASIBLE and limits.min_size <= 1 and is_binding:'
  - 'kinds.cases_of: may_be_alone = question.moves is Moves.ANY or limits.min_size <= 1'
  - 'kinds.list_kinds: if question.moves is Moves.FEASIBLE and min_size != 1:'
  - 'kinds.list_kinds: kinds.stay[(kinds.heads.sum(axis=1) <= min_size)[:, None] & (kinds.stay < CANNOT_SIT)] = CANNOT_LEAVE'
  - 'kinds.list_kinds: kinds.stay[(kinds.heads.sum(axis=1) == min_size)[:, None] & (kinds.stay != CANNOT_SIT)] = CANNOT_LEAVE'
  - 'steps._values: yield number, json.loads(line.decode("utf-8-sig" if number <= 1 else "utf-8"))'

- why: A product that wraps round can only raise a load or lower a count of empty seats. At worst a true proof is rejected.
  mutants:
  - 'kinds._unsplit_kinds: heads = np.array([counts for counts in listed if sum(counts) >= limits.min_size]).astype(np.int32)'
