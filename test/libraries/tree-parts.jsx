// What `deep` adds to the random trees: readers, live children, handlers, object props, links and styles.
import { ClassNames, css, Global, jsx, keyframes } from '@emotion/react';
import emotionStyled from '@emotion/styled';
import Button from '@mui/material/Button';
import Paper from '@mui/material/Paper';
import * as Collapsible from '@radix-ui/react-collapsible';
import { Children, cloneElement, Component, createContext, isValidElement } from 'react';
import { useContext, useId, useState } from 'react';
import { FormattedMessage } from 'react-intl';
import { useSelector } from 'react-redux';
import { Link, NavLink, useLocation, useParams } from 'react-router';
import { createGlobalStyle, styled } from 'styled-components';
import * as trees from '../../packages/core/test/components/support/random-trees';

const { build, Language, Session } = trees;

/** Plain data that live parts write to, for some visitors only. */
export const Tally = createContext({ count: 0 });
export const work = { calls: 0 };

const useName = () => useSelector((state) => state.name);
const useFlag = () => useSelector((state) => state.cart.length > 0);

function Counted({ spec }) {
  work.calls += 1;
  return <div className="counted">{build(spec)}</div>;
}

const Shows = ({ value }) => <q title={JSON.stringify(value)}>{value.label}</q>;
const Compares = ({ a, b }) => <q>{a === b ? 'same' : 'other'}</q>;
const Clickable = ({ onClick, children }) => <kbd onClick={onClick}>{children}</kbd>;
const Calls = ({ onShow }) => <var>{onShow()}</var>;
const RendersProp = ({ render }) => <var>{render()}</var>;
const Tallied = () => <data>{useContext(Tally).count}</data>;

class Account {
  #name;
  constructor(name) {
    this.#name = name;
  }
  get label() {
    return this.#name;
  }
}

/** A reader that returns `make(name, flag)` beside the rest of its tree. */
const reader = (make) =>
  function Reader({ spec }) {
    return (
      <>
        {make(useName(), useFlag())}
        <Counted spec={spec} />
      </>
    );
  };

class ClassReader extends Component {
  static contextType = Session;
  render() {
    return [<Counted key="a" spec={this.props.spec} />, this.context.user()];
  }
}

Object.assign(trees.WRAPPERS, {
  Counted,
  ClassReader,
  Named: reader((name) => <b title={name}>{name}</b>),
  Flagged: reader((_name, flag) => flag && <Shows value={{ label: 'in cart' }} />),
  ObjectProp: reader((name) => <Shows value={{ label: name, list: [1, { deep: name }] }} />),
  Instance: reader((name) => <Shows value={new Account(name)} />),
  Hidden: reader((name, flag) => {
    const value = flag ? Object.defineProperty({}, 'label', { value: name }) : {};
    return <Shows value={value} />;
  }),
  Aliases: reader((_name, flag) => {
    const a = { id: 1 };
    return <Compares a={a} b={flag ? a : { id: 1 }} />;
  }),
  Handler: reader((name) => <Clickable onClick={() => name}>click</Clickable>),
  CalledHandler: reader((name) => <Calls onShow={() => name} />),
  RenderProp: reader((name) => <RendersProp render={() => name} />),
  Provides({ spec }) {
    const value = useFlag() ? 'it' : 'nl';
    return <Language.Provider value={value}>{build(spec)}</Language.Provider>;
  },
  Writes({ spec }) {
    const tally = useContext(Tally);
    if (useName() === 'eve') tally.count += 1;
    return build(spec);
  },
  RestartingReader({ spec }) {
    const [count, setCount] = useState(0);
    if (useName() && count < 1) setCount(1);
    return <Counted spec={spec} />;
  },
  HashedId({ spec }) {
    const sum = [...useId()].reduce((total, letter) => total + letter.charCodeAt(0), 0);
    return <dfn data-hash={sum % 7}>{build(spec)}</dfn>;
  },
});

const spin = keyframes({ to: { rotate: '1turn' } });
const EmotionBox = emotionStyled.div(({ theme }) => ({ color: theme.palette?.primary.main }));
const Bare = ({ className, children }) => <mark className={className}>{children}</mark>;
const Inner = emotionStyled(Bare)({ margin: 1 });
const StyledBox = styled.section`
  color: ${({ theme }) => theme.accent};
`;
const StyledGlobal = createGlobalStyle`body { margin: 3px }`;

Object.assign(trees.CONTAINERS, {
  EmotionBox,
  Animated: emotionStyled.span(
    { animation: `${spin} 1s` },
    css`
      transition: ${spin};
    `,
  ),
  Composed: emotionStyled((props) => <Inner {...props} />)({ padding: 2 }),
  Hostless: emotionStyled(({ children }) => children)({ top: 0 }),
  CssProp: ({ children }) => jsx('aside', { css: { left: 1 } }, children),
  StyledBox,
  StyledTwice: styled(StyledBox)({ margin: 2 }),
  Paper: ({ children }) => <Paper sx={{ p: 1 }}>{children}</Paper>,
  Frame: ({ children }) => (
    <div style={{ top: 1 }} onClick={() => {}}>
      <EmotionBox>before</EmotionBox>
      {children}
      text
      <StyledBox>after</StyledBox>
      <Tallied />
    </div>
  ),
  Card: ({ children }) => (
    <figure>
      <Inner>top</Inner>
      <div>{children}</div>
      <Inner>bottom</Inner>
    </figure>
  ),
  Twice: ({ children }) => (
    <p>
      {children}
      {children}
    </p>
  ),
  Clones: ({ children }) =>
    Children.map(children, (child) => (isValidElement(child) ? cloneElement(child) : child)),
  UnusedIdAround: function UnusedIdAround({ children }) {
    useId();
    return <div>{children}</div>;
  },
  IdAround: function IdAround({ children }) {
    return <div id={useId()}>{children}</div>;
  },
  Radix: ({ children }) => (
    <Collapsible.Root open>
      <Collapsible.Trigger>more</Collapsible.Trigger>
      <Collapsible.Content>{children}</Collapsible.Content>
    </Collapsible.Root>
  ),
  Linked: ({ children }) => <Link to="/products/1">{children}</Link>,
});

const Name = () => useName();
const Here = () => <i>{useLocation().search}</i>;
const Section = () => useParams().section;
const BlueOrRed = () => <EmotionBox style={{ color: useFlag() ? 'blue' : 'red' }} />;

Object.assign(trees.LEAVES, {
  name: () => <Name />,
  coloured: () => <BlueOrRed />,
  tallied: () => <Tallied />,
  relative: (n) => <Link to={`./${n}`}>relative</Link>,
  active: () => <NavLink to="/shop/hats">hats</NavLink>,
  here: () => <Here />,
  section: () => <Section />,
  message: () => <FormattedMessage id="add" />,
  button: (n) => <Button component={Link} to={`/${n}`} onClick={() => {}} sx={{ m: n }} />,
  global: (n) => <Global styles={{ body: { order: n } }} />,
  styledGlobal: () => <StyledGlobal />,
  classNames: (n) => <ClassNames>{(kit) => <u className={kit.css({ order: n })} />}</ClassNames>,
});
