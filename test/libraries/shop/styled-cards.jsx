// One card in styled-components and in Emotion, which have the same interface.
import * as Emotion from '@emotion/react';
import emotionStyled from '@emotion/styled';
import { Link } from 'react-router';
import * as Styled from 'styled-components';
import { useCart } from './providers';
import { Stars } from './stars';

function layoutWith(styled, { css, keyframes }) {
  const accent = ({ theme }) => theme.accent ?? 'teal';
  const appear = keyframes`from { opacity: 0 } to { opacity: 1 }`;
  const Root = styled.article`
    display: grid;
    gap: ${({ theme }) => theme.space?.(2) ?? '8px'};
    &:hover {
      border-color: ${accent};
    }
  `;
  const Picture = styled.img({ width: '100%', aspectRatio: '4 / 3' });
  const Text = styled.p({ margin: 0, color: '#444' });
  const Maker = styled(Text)({ textTransform: 'uppercase' });
  const Title = styled.h2({ fontSize: 18 });
  const Row = styled.div({ display: 'flex', gap: 8 });
  const Label = styled.span`
    border: 1px solid ${accent};
    ${({ children }) =>
      children === 'New' &&
      css`
        animation: ${appear} 1s;
      `}
  `;
  const Button = styled.button`
    background: ${(props) => (props['aria-pressed'] ? 'white' : accent(props))};
  `;

  return (product, { link, inCart, onAdd }) => (
    <Root>
      <Picture src={product.image} alt={product.name} loading="lazy" />
      <Maker>{product.maker}</Maker>
      <Title>{link ?? <a href={`/products/${product.id}`}>{product.name}</a>}</Title>
      <Text>{product.summary}</Text>
      <Stars rating={product.rating} reviews={product.reviews} />
      <Row>
        {product.labels.map((label) => (
          <Label key={label}>{label}</Label>
        ))}
      </Row>
      <Row>
        <Text>${product.price}.00</Text>
        <Button aria-pressed={inCart} onClick={() => onAdd(product.id)}>
          {inCart ? 'In your cart' : 'Add to cart'}
        </Button>
      </Row>
    </Root>
  );
}

const styledLayout = layoutWith(Styled.styled, Styled);
const emotionLayout = layoutWith(emotionStyled, Emotion);

export const StyledCard = ({ product, onAdd }) => styledLayout(product, { onAdd });
export const EmotionCard = ({ product, onAdd }) => emotionLayout(product, { onAdd });

export function StyledShopCard({ product }) {
  const inCart = useCart((state) => state.cart.includes(product.id));
  const onAdd = useCart((state) => state.add);
  const link = <Link to={`/products/${product.id}`}>{product.name}</Link>;
  return styledLayout(product, { link, inCart, onAdd });
}
