import fc from 'fast-check';
import { placeOfDifference } from '../../src/react-output/difference';

test.each([
  ['<p>a</p><div><br/><b>§</b></div>', 'character 21, in the content of div > b'],
  ['<a class="x" href="/§">a</a>', 'character 20, in the href attribute of a'],
  ['<a class="x" §>a</a>', 'character 13, in the attributes of a'],
  ['<p>a<!-- --></p>§', 'character 16, at the top level'],
  ['<script>a<secret b="§"</script>', 'character 20, in the content of script'],
  ['<script>a<b</script><i>§</i>', 'character 23, in the content of i'],
  ['<p><!-- <secret> § --></p>', 'character 17, in the content of p'],
])('%s differs at %s', (template, place) => {
  expect(placeOfDifference(template.replace('§', '1'), template.replace('§', '2'))).toBe(place);
});

test('no text or value is quoted, wherever the difference is', () => {
  const markup = '<div title="SECRET" id="SECRET">SECRET<img alt="SECRET"/><p>SECRET</p></div>';
  const staysSecret = (cut) => !/[A-Z]/.test(placeOfDifference(markup.slice(0, cut), markup));
  fc.assert(fc.property(fc.nat(markup.length), staysSecret), { seed: 7, numRuns: 300 });
});
